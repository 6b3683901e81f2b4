package io.fanstore.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;

class ClassPreloaderTest {
    private final List<Class<?>> loaded = new ArrayList<>();
    private final Bundle bundle = (Bundle) Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {Bundle.class}, (proxy, method, arguments) -> {
                Class<?> found = Class.forName((String) arguments[0]);
                loaded.add(found);
                return found;
            });

    @Test
    void linesThatAreDamagedOrOutOfDateArePassedOver(@TempDir Path folder) throws IOException {
        Path list = Files.writeString(folder.resolve("classes.list"), """
                java.lang.String a.jar
                no.such.Type a.jar
                java.lang.Byte gone.jar

                a.jar
                java.lang.Long a.jar
                """);

        new ClassPreloader(list, Map.of("a.jar", bundle)).run();

        assertThat(loaded).containsExactly(String.class, Long.class);
    }
}
