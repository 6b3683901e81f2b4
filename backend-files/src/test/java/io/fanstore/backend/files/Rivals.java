package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.backend.Connection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Function;

/** Others who want a copy's lock: another process, and another class loader in this one. */
public final class Rivals {

    private Rivals() {}

    /** Tells whether another process is kept from locking a file. */
    public static boolean isLockedForOtherProcesses(Path file) throws IOException {
        String answer = lockInAnotherProcess(file, () -> {});
        assertThat(answer).isIn("taken", "refused");
        return answer.equals("refused");
    }

    /** Has another process try to lock a file, and keep the lock while an action runs. Returns its answer. */
    public static String lockInAnotherProcess(Path file, Runnable meanwhile) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Rivals.class.getName(),
                        file.toString())
                .start();
        try (var endsTheProcess = process.getOutputStream()) {
            String answer = process.inputReader().readLine();
            meanwhile.run();
            return answer;
        } finally {
            process.onExit().join();
        }
    }

    public static void main(String[] arguments) throws IOException {
        try (var channel = FileChannel.open(Path.of(arguments[0]), StandardOpenOption.WRITE)) {
            System.out.println(channel.tryLock() == null ? "refused" : "taken");
            System.in.readAllBytes();
        }
    }

    /** Opens a copy with second copies of the back ends' and SQLite's classes, as a second embedded host does. */
    public static Connection openInAnotherClassLoader(Class<? extends Function<Path, Connection>> opener, Path folder)
            throws ReflectiveOperationException {
        Object twin =
                new SecondLoader().loadClass(opener.getName()).getConstructor().newInstance();
        return (Connection) Function.class.getMethod("apply", Object.class).invoke(twin, folder);
    }

    private static final class SecondLoader extends ClassLoader {
        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (!name.startsWith("io.fanstore.backend.") && !name.startsWith("org.sqlite.")) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
                byte[] bytes = in.readAllBytes();
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}
