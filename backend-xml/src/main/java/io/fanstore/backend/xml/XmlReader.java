package io.fanstore.backend.xml;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import io.fanstore.api.Document;
import io.fanstore.api.DocumentBuilder;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordId;
import io.fanstore.api.backend.Entry;
import io.fanstore.backend.files.MalformedPartException;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;
import org.jspecify.annotations.Nullable;

/** Reads one part. It accepts no DTD, and so no entity can be declared or fetched. */
final class XmlReader {

    /** The limit on a document's text in XML. An escape of two characters in JSON can take six here. */
    private static final int MAX_TEXT = 3 * Document.MAX_BYTES;

    private static final XMLInputFactory FACTORY = factory();

    private final XMLStreamReader xml;

    private XmlReader(XMLStreamReader xml) {
        this.xml = xml;
    }

    private static XMLInputFactory factory() {
        var factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, MAX_TEXT);
        factory.setProperty(WstxInputProperties.P_MAX_TEXT_LENGTH, MAX_TEXT);
        return factory;
    }

    static void read(InputStream in, Consumer<Entry> records) throws IOException {
        XMLStreamReader xml = null;
        try {
            xml = FACTORY.createXMLStreamReader(in);
            new XmlReader(xml).part(records);
            xml.close();
        } catch (XMLStreamException e) {
            if (e.getCause() instanceof IOException failure && !(failure instanceof CharConversionException)) {
                throw failure;
            }
            Location at = e.getLocation() != null || xml == null ? e.getLocation() : xml.getLocation();
            throw malformed(
                    at, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        } catch (InvalidRecordException e) {
            throw malformed(xml == null ? null : xml.getLocation(), String.valueOf(e.getMessage()));
        }
    }

    private static MalformedPartException malformed(@Nullable Location at, String problem) {
        return new MalformedPartException(at == null ? 1 : Math.max(1, at.getLineNumber()), problem);
    }

    private void part(Consumer<Entry> records) throws XMLStreamException {
        while (xml.next() != XMLStreamConstants.START_ELEMENT) {
            if (xml.getEventType() == XMLStreamConstants.DTD) {
                throw new InvalidRecordException("a part may not have a DTD");
            }
        }
        if (!element().equals("map")) {
            throw new InvalidRecordException("a part is a map element, and this is " + element());
        }
        while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
            String key = RecordId.checkKey(key());
            var document = new DocumentBuilder();
            value(document);
            records.accept(new Entry(key, document.build()));
        }
        while (xml.hasNext()) {
            xml.next();
        }
    }

    /** The builder's limit on depth is what bounds the recursion. */
    private void value(DocumentBuilder document) throws XMLStreamException {
        switch (element()) {
            case "map" -> {
                document.startObject();
                while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
                    document.name(key());
                    value(document);
                }
                document.endObject();
            }
            case "array" -> {
                document.startArray();
                while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
                    value(document);
                }
                document.endArray();
            }
            case "string" ->
                document.text(flag("escaped") ? JsonEscapes.unescape(xml.getElementText()) : xml.getElementText());
            case "number" -> document.number(xml.getElementText().strip());
            case "boolean" -> document.bool(bool(xml.getElementText()));
            case "null" -> {
                if (!xml.getElementText().isBlank()) {
                    throw new InvalidRecordException("a null element has content");
                }
                document.nullValue();
            }
            default -> throw new InvalidRecordException("there is no element named " + element() + " in this format");
        }
    }

    private String element() {
        if (!XmlFormat.NAMESPACE.equals(xml.getNamespaceURI())) {
            throw new InvalidRecordException(
                    "the element " + xml.getLocalName() + " is not in the namespace " + XmlFormat.NAMESPACE);
        }
        return xml.getLocalName();
    }

    private String key() {
        String key = xml.getAttributeValue(null, "key");
        if (key == null) {
            throw new InvalidRecordException("an element in a map has no key attribute");
        }
        return flag("escaped-key") ? JsonEscapes.unescape(key) : key;
    }

    private boolean flag(String attribute) {
        String value = xml.getAttributeValue(null, attribute);
        return value != null && bool(value);
    }

    private static boolean bool(String text) {
        return switch (text.strip()) {
            case "true", "1" -> true;
            case "false", "0" -> false;
            default -> throw new InvalidRecordException("a boolean is true or false, and this is neither");
        };
    }
}
