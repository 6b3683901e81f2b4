package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.admin.BundleStatus;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtNewMethod;
import javassist.NotFoundException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds this build to the jars of the first release, which are kept beside the tests and never change. */
class BaselineIT {
    private static final Path RELEASE = Path.of("src/test/resources/release-1.0.0");
    private static final List<String> RELEASED_PACKAGES =
            List.of("io.fanstore.api", "io.fanstore.backend.files", "io.fanstore.testkit", "io.fanstore.embedded");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"api", "backend-files", "testkit", "embedded"})
    void whatCompiledOrRanAgainstTheReleaseStillDoes(String module) {
        List<JApiClass> classes = compare(module, built(module));

        assertThat(classes).isNotEmpty();
        assertThat(incompatible(classes)).isEmpty();
    }

    @Test
    void theCheckFindsAMethodThatIsRenamedAndOneThatImplementersWouldHaveToAdd()
            throws IOException, NotFoundException, CannotCompileException {
        var pool = new ClassPool(true);
        CtClass batch = pool.get("io.fanstore.api.Batch");
        batch.getDeclaredMethod("steps").setName("parts");
        CtClass storage = pool.get("io.fanstore.api.Storage");
        storage.addMethod(CtNewMethod.abstractMethod(CtClass.voidType, "vacuum", null, null, storage));
        Path broken = Files.write(
                folder.resolve("api.jar"),
                Plugin.of(built("api"))
                        .entry("io/fanstore/api/Batch.class", batch.toBytecode())
                        .entry("io/fanstore/api/Storage.class", storage.toBytecode())
                        .bytes());

        assertThat(incompatible(compare("api", broken)))
                .containsExactlyInAnyOrder("io.fanstore.api.Batch", "io.fanstore.api.Storage");
    }

    @Test
    void aBackEndOfTheReleaseIsFilledAndABundleThatImplementsItsServicesResolves() throws Exception {
        try (Site site = new Site(folder).start()) {
            Plugin implementer = Plugin.named("implementer", "1.0.0")
                    .imports("io.fanstore.api;version=\"[1.0,1.1)\"")
                    .imports("io.fanstore.api.admin;version=\"[1.0,1.1)\"")
                    .imports("io.fanstore.api.backend;version=\"[1.0,1.1)\"");

            BundleStatus old = site.deploy("backend-text.jar", Plugin.of(RELEASE.resolve("backend-text.jar")));
            site.ok("put", "c", "k", "n:=1", "--wait");

            assertThat(old.version()).isEqualTo("1.0.0");
            assertThat(site.ok("verify", "text")).isEqualTo("text: 1 record, no differences\n");
            assertThat(site.deploy("implementer.jar", implementer).state()).isEqualTo(BundleStatus.State.ACTIVE);
        }
    }

    private static Path built(String module) {
        return Path.of("..", module, "target", module + "-" + System.getProperty("fanstore.version") + ".jar");
    }

    private static List<JApiClass> compare(String module, Path jar) {
        var options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.getClassPathEntries()
                .addAll(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
        RELEASED_PACKAGES.forEach(
                name -> options.getFilters().getIncludes().add(new JavadocLikePackageFilter(name, false)));
        return new JarArchiveComparator(options)
                .compare(
                        new JApiCmpArchive(RELEASE.resolve(module + ".jar").toFile(), "1.0.0"),
                        new JApiCmpArchive(jar.toFile(), "this build"));
    }

    private static List<String> incompatible(List<JApiClass> classes) {
        return classes.stream()
                .filter(type -> !type.isBinaryCompatible() || !type.isSourceCompatible())
                .map(JApiClass::getFullyQualifiedName)
                .toList();
    }
}
