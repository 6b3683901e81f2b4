package io.fanstore.host.config;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** Reads what settings the jars that come with Fanstore declare, so that they can be set before a jar is added. */
final class ShippedSettings {

    private final @Nullable String folder;
    private final System.Logger log;
    private @Nullable Map<String, List<Attribute>> schemas;

    /** The folder is null where nothing is shipped. */
    ShippedSettings(@Nullable String folder, System.Logger log) {
        this.folder = folder;
        this.log = log;
    }

    /** Returns the settings of each pid. The jars are opened at the first call, so that a start does not pay for it. */
    synchronized Map<String, List<Attribute>> schemas() {
        if (schemas == null) {
            var found = new HashMap<String, List<Attribute>>();
            File[] jars = folder == null ? null : new File(folder).listFiles((unused, name) -> name.endsWith(".jar"));
            for (File jar : requireNonNullElse(jars, new File[0])) {
                read(jar, found);
            }
            schemas = found;
        }
        return schemas;
    }

    private void read(File jar, Map<String, List<Attribute>> found) {
        try (var zip = new ZipFile(jar)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                if (entry.getName().startsWith(Metatype.FOLDER)
                        && entry.getName().endsWith(".xml")) {
                    try (InputStream in = zip.getInputStream(entry)) {
                        found.putAll(Metatype.parse(in));
                    }
                }
            }
        } catch (IOException | XMLStreamException e) {
            log.log(Level.WARNING, "The settings of " + jar + " cannot be read: " + e);
        }
    }
}
