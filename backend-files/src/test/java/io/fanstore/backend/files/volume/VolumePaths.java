package io.fanstore.backend.files.volume;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.Arrays;
import java.util.Set;

/** Paths that are spelled like those of the real file system, and lead to a {@link VolumeProvider}. */
final class VolumePaths extends FileSystem {

    private final FileSystemProvider provider;
    private final Volume volume;

    VolumePaths(FileSystemProvider provider, Volume volume) {
        this.volume = volume;
        this.provider = provider;
    }

    private record Spelling(VolumePaths owner, Path real) implements InvocationHandler {
        @Override
        public Object invoke(Object self, Method method, Object[] arguments) throws ReflectiveOperationException {
            if (method.getName().equals("getFileSystem")) {
                return owner;
            }
            if (method.getName().equals("toRealPath")) {
                return self;
            }
            Object result = method.invoke(
                    real,
                    arguments == null
                            ? null
                            : Arrays.stream(arguments).map(this::unwrap).toArray());
            return result instanceof Path path ? owner.wrap(path) : result;
        }

        private Object unwrap(Object argument) {
            return argument instanceof Path path && path.getFileSystem().equals(owner)
                    ? ((Spelling) Proxy.getInvocationHandler(path)).real
                    : argument;
        }
    }

    private Path wrap(Path real) {
        return (Path) Proxy.newProxyInstance(null, new Class<?>[] {Path.class}, new Spelling(this, real));
    }

    @Override
    public Path getPath(String first, String... more) {
        return wrap(Path.of(first, more));
    }

    @Override
    public FileSystemProvider provider() {
        return provider;
    }

    @Override
    public void close() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isOpen() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isReadOnly() {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getSeparator() {
        return volume.separator;
    }

    @Override
    public Iterable<Path> getRootDirectories() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Iterable<FileStore> getFileStores() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Set<String> supportedFileAttributeViews() {
        throw new UnsupportedOperationException();
    }

    @Override
    public PathMatcher getPathMatcher(String pattern) {
        throw new UnsupportedOperationException();
    }

    @Override
    public UserPrincipalLookupService getUserPrincipalLookupService() {
        throw new UnsupportedOperationException();
    }

    @Override
    public WatchService newWatchService() {
        throw new UnsupportedOperationException();
    }
}
