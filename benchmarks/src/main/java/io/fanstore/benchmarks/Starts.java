package io.fanstore.benchmarks;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.osgi.framework.Constants;

/** Fanstore and Karaf as hosts of plug-ins: how soon a bundle is active, and what it costs to leave them running. */
final class Starts {

    private final Bench bench;
    private final ProcessBuilder command;
    private final Path folder;
    private final Samples start = new Samples();
    private final Samples drop = new Samples();
    private final Samples memory = new Samples();
    private final Samples cpu = new Samples();
    private final Samples written = new Samples();

    private Starts(Bench bench, ProcessBuilder command, Path folder) throws IOException {
        this.bench = bench;
        this.command = command;
        this.folder = folder;
        Files.move(probe("resident"), folder.resolve("deploy/resident.jar"));
    }

    static void run(Bench bench) throws IOException, InterruptedException {
        Installation installation = bench.fanstore("starts");
        installation.load(bench.table(bench.scale().records() / 100));
        var own = new Starts(bench, installation.command("serve"), installation.home());
        Path karaf = bench.scratch("karaf");
        var peer = new Starts(bench, Karaf.install(bench.built("apache-karaf-4.4.10"), karaf), karaf);
        for (int round = -bench.scale().warmUps(); round < bench.scale().rounds(); round++) {
            own.measure(round);
            peer.measure(round);
        }

        Report report = bench.report();
        report.compare("Start until a bundle is active, s", own.start, "Karaf", peer.start, Report.Target.atMost(0.2));
        report.compare("Jar dropped until active, ms", own.drop, "Karaf", peer.drop, Report.Target.atMost(1 / 6.0));
        report.compare("Resident memory when idle, MB", own.memory, "Karaf", peer.memory, Report.Target.atMost(0.33));
        report.figure("… processor time when idle, % of a core", own.cpu);
        report.figure("… bytes written when idle", own.written);
    }

    private void measure(int round) throws IOException, InterruptedException {
        Path resident = sign("resident");
        Files.deleteIfExists(resident);
        long began = System.nanoTime();
        Process host = command.start();
        Path dropped = folder.resolve("deploy/dropped.jar");
        try {
            Programs.await(host, () -> Files.exists(resident));
            start.add(round, Programs.secondsSince(began));

            measureIdle(host.toHandle(), round);

            String name = "dropped" + (round + bench.scale().warmUps());
            Path jar = probe(name);
            began = System.nanoTime();
            Files.move(jar, dropped, StandardCopyOption.ATOMIC_MOVE);
            Programs.await(host, () -> Files.exists(sign(name)));
            drop.add(round, 1000 * Programs.secondsSince(began));
        } finally {
            Files.deleteIfExists(dropped);
            Programs.stop(host);
        }
    }

    private void measureIdle(ProcessHandle host, int round) throws IOException, InterruptedException {
        long idleMillis = bench.scale().idle().toMillis();
        Thread.sleep(idleMillis);
        Usage settled = Usage.of(host);
        // The odd part keeps the drop that follows out of step with a host that polls its folder.
        long millis = idleMillis + new SplittableRandom(round).nextLong(idleMillis / 5);
        Thread.sleep(millis);
        Usage later = Usage.of(host);
        memory.add(round, later.residentMegabytes());
        cpu.add(round, 100 * (later.cpuSeconds() - settled.cpuSeconds()) / (millis / 1000.0));
        written.add(round, (double) (later.bytesWritten() - settled.bytesWritten()));
    }

    private Path sign(String name) {
        return folder.resolve(name + ".active");
    }

    private Path probe(String name) throws IOException {
        var manifest = new Manifest();
        Map.of(
                        "Manifest-Version",
                        "1.0",
                        Constants.BUNDLE_MANIFESTVERSION,
                        "2",
                        Constants.BUNDLE_SYMBOLICNAME,
                        name,
                        Constants.BUNDLE_ACTIVATOR,
                        Probe.class.getName(),
                        Constants.IMPORT_PACKAGE,
                        "org.osgi.framework",
                        Probe.SIGN,
                        sign(name).toString())
                .forEach(manifest.getMainAttributes()::putValue);
        Path jar = folder.resolve(name + ".jar");
        String entry = Probe.class.getName().replace('.', '/') + ".class";
        try (var out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                InputStream code = Probe.class.getResourceAsStream("/" + entry)) {
            out.putNextEntry(new JarEntry(entry));
            code.transferTo(out);
        }
        return jar;
    }
}
