package io.fanstore.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.e2e.probe.Probe;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Builds a real jar for the deploy folder: from nothing, or by altering one that is shipped. */
final class Plugin {

    private static final String PROBE = Probe.class.getName();
    private static final String PROBE_FILE = PROBE.replace('.', '/') + ".class";

    private final Manifest manifest = new Manifest();
    private final Map<String, byte[]> entries = new LinkedHashMap<>();
    private boolean manifestLast;

    private Plugin() {
        header("Manifest-Version", "1.0");
    }

    static Plugin plainJar() {
        return new Plugin().entry("readme.txt", "not a bundle");
    }

    static Plugin named(String name, String version) {
        return new Plugin().header("Bundle-ManifestVersion", "2").name(name).version(version);
    }

    static Plugin library(String name, String exported, String version) {
        return named(name, version).header("Export-Package", exported + ";version=" + version);
    }

    /** Begins with a shipped back end. */
    static Plugin backend(String type) throws IOException {
        return shipped("bundles/backend-" + type + ".jar");
    }

    /** Begins with any jar of the distribution. */
    static Plugin shipped(String path) throws IOException {
        return of(Installation.ROOT.resolve(path));
    }

    static Plugin of(Path file) throws IOException {
        var plugin = new Plugin();
        try (var jar = new JarFile(file.toFile())) {
            plugin.manifest.getMainAttributes().putAll(jar.getManifest().getMainAttributes());
            for (JarEntry entry : jar.stream().toList()) {
                if (!entry.getName().equals(JarFile.MANIFEST_NAME)) {
                    plugin.entries.put(
                            entry.getName(), jar.getInputStream(entry).readAllBytes());
                }
            }
        }
        return plugin;
    }

    Plugin name(String name) {
        return header("Bundle-SymbolicName", name);
    }

    Plugin version(String version) {
        return header("Bundle-Version", version);
    }

    Plugin header(String name, String value) {
        manifest.getMainAttributes().putValue(name, value);
        return this;
    }

    Plugin without(String header) {
        manifest.getMainAttributes().remove(new Attributes.Name(header));
        return this;
    }

    Plugin imports(String clause) {
        return append("Import-Package", clause);
    }

    Plugin entry(String path, String content) {
        return entry(path, content.getBytes(UTF_8));
    }

    Plugin entry(String path, byte[] content) {
        entries.put(path, content);
        return this;
    }

    /** Gives it a class of the tests, with the classes that are nested in that. */
    Plugin code(Class<?> type) throws IOException {
        for (Class<?> member : type.getNestMembers()) {
            String file = member.getName().replace('.', '/') + ".class";
            try (InputStream in = type.getResourceAsStream("/" + file)) {
                entries.put(file, in.readAllBytes());
            }
        }
        return this;
    }

    /** Gives it a {@link Probe} for an activator. */
    Plugin activator() throws IOException {
        return probe().header("Bundle-Activator", PROBE);
    }

    /** Gives it a {@link Probe} for a component, whose pid is the bundle's name, with more attributes and elements. */
    Plugin component(String attributes, String elements) throws IOException {
        String xml = """
                <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.4.0" name="%s" %s>
                  <implementation class="%s"/>%s
                </scr:component>
                """.formatted(
                        manifest.getMainAttributes().getValue("Bundle-SymbolicName"), attributes, PROBE, elements);
        return probe().entry("OSGI-INF/probe.xml", xml).append("Service-Component", "OSGI-INF/probe.xml");
    }

    Plugin component() throws IOException {
        return component("", "");
    }

    /** Gives it a component that is a service with the property {@code kind}, and is not activated until it is used. */
    Plugin provides(String kind) throws IOException {
        return component(
                "",
                "<property name='kind' value='" + kind
                        + "'/><service><provide interface='java.lang.Runnable'/></service>");
    }

    Plugin references(String kind) throws IOException {
        return component("", "<reference name='other' interface='java.lang.Runnable' target='(kind=" + kind + ")'/>");
    }

    /** Has its probe misbehave, as in {@code start throws} or {@code stop hangs}. */
    Plugin fault(String fault) {
        return header("Fault", fault);
    }

    Plugin compiledForJava(int release) {
        ByteBuffer.wrap(entries.get(PROBE_FILE)).putShort(6, (short) (44 + release));
        return this;
    }

    Plugin manifestLast() {
        manifestLast = true;
        return this;
    }

    byte[] bytes() throws IOException {
        var headers = new ByteArrayOutputStream();
        manifest.write(headers);
        var all = new ArrayList<>(entries.entrySet());
        all.add(manifestLast ? all.size() : 0, Map.entry(JarFile.MANIFEST_NAME, headers.toByteArray()));
        var bytes = new ByteArrayOutputStream();
        try (var zip = new ZipOutputStream(bytes)) {
            for (var entry : all) {
                var zipEntry = new ZipEntry(entry.getKey());
                zipEntry.setTime(0);
                zip.putNextEntry(zipEntry);
                zip.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private Plugin probe() throws IOException {
        code(Probe.class);
        String imported = manifest.getMainAttributes().getValue("Import-Package");
        return imported != null && imported.matches("(.*,)?org\\.osgi\\.framework([;,].*)?")
                ? this
                : imports("org.osgi.framework");
    }

    private Plugin append(String header, String clause) {
        String before = manifest.getMainAttributes().getValue(header);
        return header(header, before == null ? clause : before + "," + clause);
    }
}
