package io.fanstore.host.config;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.net.URL;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/**
 * Reads what settings the installed bundles declare.
 *
 * <p>The Metatype service would tell only of bundles that run. Felix's parser is not used either, because it refuses a whole
 * file that lacks a name or a label. That bundle's settings would then go unchecked, and reach it as text.
 */
final class Metatype {

    static final String FOLDER = "OSGI-INF/metatype/";

    private final BundleContext context;
    private final System.Logger log;
    private Map<List<Long>, Map<String, List<Attribute>>> byRevision = Map.of();

    Metatype(BundleContext context, System.Logger log) {
        this.context = context;
        this.log = log;
    }

    /** Returns the settings of each pid or factory pid. Of two bundles that declare one, the later installed counts. */
    synchronized Map<String, List<Attribute>> schemas() {
        var revisions = new HashMap<List<Long>, Map<String, List<Attribute>>>();
        var schemas = new TreeMap<String, List<Attribute>>();
        Bundle[] bundles = context.getBundles();
        Arrays.sort(bundles);
        for (Bundle bundle : bundles) {
            List<Long> revision = List.of(bundle.getBundleId(), bundle.getLastModified());
            Map<String, List<Attribute>> declared = byRevision.get(revision);
            revisions.put(revision, declared == null ? read(bundle) : declared);
            schemas.putAll(revisions.get(revision));
        }
        byRevision = revisions;
        return schemas;
    }

    private Map<String, List<Attribute>> read(Bundle bundle) {
        var schemas = new HashMap<String, List<Attribute>>();
        try {
            // Not findEntries, which would resolve the bundle.
            Enumeration<String> paths = bundle.getEntryPaths(FOLDER);
            while (paths != null && paths.hasMoreElements()) {
                String path = paths.nextElement();
                URL entry = path.endsWith(".xml") ? bundle.getEntry(path) : null;
                if (entry != null) {
                    try (InputStream in = entry.openStream()) {
                        schemas.putAll(parse(in));
                    }
                }
            }
        } catch (IOException | XMLStreamException | IllegalStateException e) {
            log.log(
                    Level.WARNING,
                    "The settings of " + bundle + " go unchecked, as its metatype XML cannot be read: " + e);
        }
        return schemas;
    }

    /** Reads one document. */
    static Map<String, List<Attribute>> parse(InputStream in) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        XMLStreamReader xml = factory.createXMLStreamReader(in);
        var definitions = new HashMap<String, List<Attribute>>();
        var schemas = new HashMap<String, List<Attribute>>();
        List<Attribute> attributes = new ArrayList<>();
        List<String> options = new ArrayList<>();
        String pid = "";
        while (xml.hasNext()) {
            if (xml.next() != XMLStreamConstants.START_ELEMENT) {
                continue;
            }
            switch (xml.getLocalName()) {
                case "OCD" -> attributes = definitions.computeIfAbsent(value(xml, "id"), id -> new ArrayList<>());
                case "AD" -> {
                    options = new ArrayList<>();
                    attributes.add(attribute(xml, options));
                }
                case "Option" -> options.add(value(xml, "value"));
                case "Designate" -> pid = value(xml, value(xml, "factoryPid").isEmpty() ? "pid" : "factoryPid");
                case "Object" ->
                    schemas.put(pid, definitions.computeIfAbsent(value(xml, "ocdref"), id -> new ArrayList<>()));
                default -> {}
            }
        }
        return schemas;
    }

    private static Attribute attribute(XMLStreamReader xml, List<String> options) {
        boolean list = !List.of("", "0").contains(value(xml, "cardinality"));
        return new Attribute(
                value(xml, "id"),
                value(xml, "type"),
                list,
                !list && !value(xml, "required").equals("false") && xml.getAttributeValue(null, "default") == null,
                value(xml, "default"),
                value(xml, "min"),
                value(xml, "max"),
                Collections.unmodifiableList(options),
                value(xml, "description"));
    }

    private static String value(XMLStreamReader xml, String attribute) {
        return requireNonNullElse(xml.getAttributeValue(null, attribute), "");
    }
}
