package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import io.fanstore.api.Document;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Checks a zip file before the workbook library opens it: that it is a workbook, is undamaged, and fits in memory. The
 * library checks none of this. It holds one row at a time, and all of the texts that the sheets share.
 */
final class WorkbookCheck {
    private static final long MOST_HELD = 48 << 20;
    private static final String ADVICE = "save the sheet as CSV";
    private static final Pattern READ_PART = Pattern.compile(
            "(?i).*(worksheets/[^/]*|(sharedStrings|styles|workbook)\\d*|Content_Types])\\.xml(\\.rels)?");

    /** The last four bytes of a row's tag, without and with a namespace prefix. */
    private static final int ROW_TAG = '<' << 24 | 'r' << 16 | 'o' << 8 | 'w';

    private static final int PREFIXED_ROW_TAG = ':' << 24 | 'r' << 16 | 'o' << 8 | 'w';

    /**
     * What a sound workbook is like.
     *
     * @param hasStyles whether it has styles, which are what marks a number as a date
     * @param misread the sheets' parts that need a {@link SheetRewrite}
     */
    record Findings(boolean hasStyles, Set<String> misread) {}

    private final ZipFile zip;
    private final Set<String> misread = new HashSet<>();
    private long sharedTexts;
    private long highestTextUsed = -1;

    private WorkbookCheck(ZipFile zip) {
        this.zip = zip;
    }

    /** Refuses the file, or tells how to read it. */
    static Findings check(Path file) throws IOException {
        try (var zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            requireWorkbook(zip);
            UnpackingLimit.check(
                    Files.size(file), zip.stream().mapToLong(ZipEntry::getSize).sum(), ADVICE);
            List<? extends ZipEntry> parts = zip.stream()
                    .filter(part -> READ_PART.matcher(part.getName()).matches())
                    .toList();
            var check = new WorkbookCheck(zip);
            for (ZipEntry part : parts) {
                check.checkBytes(part);
                check.checkCells(part);
            }
            if (check.highestTextUsed >= check.sharedTexts) {
                throw damaged("a cell refers to a text that is not there");
            }
            boolean hasStyles = parts.stream()
                    .anyMatch(part -> part.getName().toLowerCase(Locale.ROOT).contains("styles"));
            return new Findings(hasStyles, check.misread);
        } catch (ZipException | EOFException e) {
            throw new RefusedFileException(
                    "the workbook or zip file is cut off or damaged (" + e.getMessage() + "): fetch it again");
        } catch (XMLStreamException | NumberFormatException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
    }

    static RefusedFileException damaged(String cause) {
        return new RefusedFileException("the workbook cannot be read (" + Phrases.excerpt(cause)
                + "): open it in a spreadsheet, and save it again as .xlsx or CSV");
    }

    private static void requireWorkbook(ZipFile zip) {
        if (zip.getEntry("xl/workbook.bin") != null) {
            throw FileKinds.refusal("an .xlsb workbook", FileKinds.SAVE_AGAIN);
        }
        if (zip.getEntry("mimetype") != null && zip.getEntry("content.xml") != null) {
            throw FileKinds.refusal("an OpenDocument file, such as an .ods workbook", FileKinds.SAVE_AGAIN);
        }
        if (zip.getEntry("Index/Document.iwa") != null) {
            throw FileKinds.refusal("a Numbers or other iWork file", FileKinds.SAVE_AGAIN);
        }
        if (zip.getEntry("word/document.xml") != null || zip.getEntry("ppt/presentation.xml") != null) {
            throw FileKinds.refusal("a Word or PowerPoint document", FileKinds.CONVERT);
        }
        if (zip.stream().noneMatch(part -> part.getName().matches("(?i)xl/workbook\\d*\\.xml"))) {
            throw FileKinds.refusal("a zip archive", FileKinds.UNPACK);
        }
    }

    private void checkBytes(ZipEntry part) throws IOException {
        var sum = new CRC32();
        byte[] buffer = new byte[1 << 16];
        long size = 0;
        long sinceRow = 0;
        long sinceTag = 0;
        int recent = 0;
        try (InputStream in = zip.getInputStream(part)) {
            for (int count = in.read(buffer); count >= 0 && size <= part.getSize(); count = in.read(buffer)) {
                size += count;
                sum.update(buffer, 0, count);
                for (int i = 0; i < count; i++) {
                    recent = recent << 8 | (buffer[i] & 0xFF);
                    sinceRow = recent == ROW_TAG || recent == PREFIXED_ROW_TAG ? 0 : sinceRow + 1;
                    sinceTag = buffer[i] == '<' ? 0 : sinceTag + 1;
                }
                if (sinceRow > MOST_HELD || sinceTag > Document.MAX_BYTES) {
                    throw new RefusedFileException(part.getName()
                            + " in the workbook unpacks past the limit, which is 16 MiB"
                            + " for a cell, and 48 MiB for a row or for the texts that the sheets share: " + ADVICE);
                }
            }
        }
        if (size != part.getSize() || sum.getValue() != part.getCrc()) {
            throw new ZipException(part.getName() + " does not match its size or checksum");
        }
    }

    static XMLStreamReader readXml(InputStream part) throws XMLStreamException {
        XMLInputFactory factory = new InputFactoryImpl();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        return factory.createXMLStreamReader(part);
    }

    /** Counts the shared texts, since the library takes a missing one for empty, and notes cells that it misreads. */
    private void checkCells(ZipEntry part) throws IOException, XMLStreamException {
        try (InputStream in = zip.getInputStream(part)) {
            XMLStreamReader xml = readXml(in);
            boolean inSharedCell = false;
            while (xml.hasNext()) {
                int event = xml.next();
                if (event == XMLStreamConstants.DTD) {
                    throw damaged(part.getName() + " has a DOCTYPE");
                }
                String name = event == XMLStreamConstants.START_ELEMENT ? xml.getLocalName() : "";
                if (name.equals("si")) {
                    sharedTexts++;
                } else if (name.equals("c")) {
                    String type = xml.getAttributeValue(null, "t");
                    inSharedCell = "s".equals(type);
                    if ("d".equals(type)) {
                        misread.add(part.getName());
                    }
                    String address = xml.getAttributeValue(null, "r");
                    if (address != null && address.length() > 3 && Character.isLetter(address.charAt(3))) {
                        throw damaged("no sheet has a cell " + address);
                    }
                } else if (name.equals("v") && inSharedCell) {
                    String index = xml.getElementText();
                    highestTextUsed = Math.max(highestTextUsed, index.isEmpty() ? -1 : Long.parseLong(index));
                } else if (name.equals("is") && hasMoreThanText(xml)) {
                    misread.add(part.getName());
                }
            }
        }
    }

    /** Reads to the end of an inline string, and tells whether it has a phonetic guide or is indented. */
    private static boolean hasMoreThanText(XMLStreamReader xml) throws XMLStreamException {
        boolean more = false;
        boolean inText = false;
        for (int depth = 1; depth > 0; ) {
            xml.next();
            if (xml.isStartElement() || xml.isEndElement()) {
                depth += xml.isStartElement() ? 1 : -1;
                inText = xml.isStartElement() && xml.getLocalName().equals("t");
                more |= xml.getLocalName().equals("rPh");
            } else {
                more |= !inText && xml.isWhiteSpace();
            }
        }
        return more;
    }
}
