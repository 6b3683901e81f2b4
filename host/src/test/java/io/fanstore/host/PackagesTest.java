package io.fanstore.host;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Holds the host's packages to the picture of them in the docs. */
class PackagesTest {
    private static final String HOST = "io.fanstore.host";
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/") && !location.contains("-tests.jar"))
            .importPackages(HOST);

    @Test
    void eachPackageUsesExactlyThoseThatThePictureGivesIt() throws IOException {
        var used = new TreeMap<String, Set<String>>();
        for (JavaClass type : CLASSES) {
            if (isOurs(type)) {
                Set<String> others = used.computeIfAbsent(shortName(type), name -> new TreeSet<>());
                type.getDirectDependenciesFromSelf().stream()
                        .map(dependency -> dependency.getTargetClass().getBaseComponentType())
                        .filter(target ->
                                isOurs(target) && !target.getPackageName().equals(type.getPackageName()))
                        .forEach(target -> others.add(shortName(target)));
            }
        }

        assertThat(used).containsExactlyEntriesOf(picture());
    }

    @Test
    void thereIsNoCycle() {
        slices().matching("io.fanstore.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    private static Map<String, Set<String>> picture() throws IOException {
        String section = Files.readString(Path.of("../docs/architecture.md")).split("## Packages", -1)[1];
        var picture = new TreeMap<String, Set<String>>();
        for (String line : section.split("```", -1)[1].strip().lines().toList()) {
            List<String> words = List.of(line.split(" +", -1));
            picture.put(words.get(0), new TreeSet<>(words.subList(2, words.size())));
        }
        return picture;
    }

    private static boolean isOurs(JavaClass type) {
        return type.getPackageName().startsWith(HOST);
    }

    private static String shortName(JavaClass type) {
        return type.getPackageName().equals(HOST)
                ? "host"
                : type.getPackageName().substring(HOST.length() + 1);
    }
}
