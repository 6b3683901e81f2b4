package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.SPACE;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import com.fasterxml.aalto.stax.OutputFactoryImpl;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Set;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import javax.xml.stream.XMLStreamWriter;

/**
 * Copies a workbook that has cells which the library misreads, and writes those in a form that it reads well.
 *
 * <p>The library refuses a date that is stored as ISO 8601 text ({@code t="d"}), so that becomes a cell of text. And it
 * takes all characters within an inline string ({@code <is>}) for its text, so the phonetic guide ({@code <rPh>}) and
 * any indentation are left out.
 */
final class SheetRewrite {

    private SheetRewrite() {}

    /** Writes the copy, in which the named parts are rewritten. The workbook has passed {@link WorkbookCheck}. */
    static void copy(Path workbook, Set<String> sheets, Path copy) throws IOException {
        try (var zip = new ZipFile(workbook.toFile(), ISO_8859_1);
                var out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)), ISO_8859_1)) {
            out.setLevel(Deflater.BEST_SPEED);
            for (ZipEntry part : Collections.list(zip.entries())) {
                out.putNextEntry(new ZipEntry(part.getName()));
                try (InputStream in = zip.getInputStream(part)) {
                    if (sheets.contains(part.getName())) {
                        rewrite(WorkbookCheck.readXml(in), new OutputFactoryImpl().createXMLStreamWriter(out, "UTF-8"));
                    } else {
                        copyAtMost(part.getSize(), in, out);
                    }
                }
            }
        } catch (XMLStreamException e) {
            if (e.getCause() instanceof IOException diskFault) {
                throw diskFault;
            }
            throw WorkbookCheck.damaged(String.valueOf(e.getMessage()));
        } catch (ZipException e) {
            throw WorkbookCheck.damaged(String.valueOf(e.getMessage()));
        }
    }

    /** The library goes by local names, so namespaces are dropped. Of a sheet's texts it needs those of three elements. */
    private static void rewrite(XMLStreamReader in, XMLStreamWriter out) throws XMLStreamException {
        boolean inText = false;
        boolean inGuide = false;
        while (in.hasNext()) {
            switch (in.next()) {
                case START_ELEMENT -> {
                    inText = Set.of("t", "v", "f").contains(in.getLocalName());
                    inGuide |= in.getLocalName().equals("rPh");
                    copyStartTag(in, out);
                }
                case END_ELEMENT -> {
                    inText = false;
                    inGuide &= !in.getLocalName().equals("rPh");
                    out.writeEndElement();
                }
                case CHARACTERS, CDATA, SPACE -> out.writeCharacters(inText && !inGuide ? in.getText() : "");
                default -> {}
            }
        }
        out.flush();
    }

    private static void copyStartTag(XMLStreamReader in, XMLStreamWriter out) throws XMLStreamException {
        out.writeStartElement(in.getLocalName());
        for (int i = 0; i < in.getAttributeCount(); i++) {
            String name = in.getAttributeLocalName(i);
            String value = in.getAttributeValue(i);
            if (in.getAttributeName(i).getNamespaceURI().isEmpty()) {
                boolean isDate = in.getLocalName().equals("c") && name.equals("t") && value.equals("d");
                out.writeAttribute(name, isDate ? "str" : value);
            }
        }
    }

    /** Only the sizes that the parts declare have been held to the limit. */
    private static void copyAtMost(long size, InputStream in, OutputStream out) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long left = size;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            left -= count;
            if (left < 0) {
                throw new ZipException("a part is larger than it says");
            }
            out.write(buffer, 0, count);
        }
    }
}
