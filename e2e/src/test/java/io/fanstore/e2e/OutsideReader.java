package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.XPathSelector;
import net.sf.saxon.s9api.XdmItem;

/** Reads a collection's parts as another program would, with none of the back ends' code. */
final class OutsideReader {

    private static final Processor SAXON = new Processor(false);

    private OutsideReader() {}

    static Map<String, Document> text(Path home, String collection) throws IOException {
        return lines(home.resolve("data/text").resolve(collection));
    }

    /** Reads the folder of one collection in the text format. */
    static Map<String, Document> lines(Path folder) throws IOException {
        var records = new HashMap<String, Document>();
        for (Path part : parts(folder, "*.txt")) {
            for (String line : Files.readAllLines(part)) {
                String[] fields = line.split("\t", -1);
                assertThat(records.put(fields[0], Document.parse(fields[1])))
                        .as(fields[0])
                        .isNull();
            }
        }
        return records;
    }

    /** Saxon's {@code xml-to-json} passes numbers through a double, so their digits are not to be compared. */
    static Map<String, Document> xml(Path home, String collection) throws IOException, SaxonApiException {
        var records = new HashMap<String, Document>();
        XPathSelector asJson =
                SAXON.newXPathCompiler().compile("xml-to-json(.)").load();
        for (Path part : parts(home.resolve("data/xml").resolve(collection), "*.xml")) {
            asJson.setContextItem(SAXON.newDocumentBuilder().build(new StreamSource(part.toFile())));
            XdmItem json = asJson.evaluateSingle();
            Document.parse(json.getStringValue()).toMap().forEach((key, fields) -> {
                var document = new LinkedHashMap<String, Object>();
                ((Map<?, ?>) fields).forEach((name, value) -> document.put((String) name, value));
                assertThat(records.put(key, Document.of(document))).as(key).isNull();
            });
        }
        return records;
    }

    private static List<Path> parts(Path folder, String glob) throws IOException {
        var parts = new ArrayList<Path>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, glob)) {
            files.forEach(parts::add);
        }
        return parts;
    }
}
