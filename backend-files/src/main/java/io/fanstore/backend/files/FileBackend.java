package io.fanstore.backend.files;

import io.fanstore.api.backend.BackendSettings;
import java.io.IOException;

/**
 * The base class for a file back end's Declarative Services component. It closes the connection when the component is
 * deactivated.
 *
 * <p>This is not part of {@link FileConnection}, because components that extend that class declare a {@code deactivate}
 * method of their own, and an inherited one would stop them from compiling.
 *
 * @since 1.1
 */
public abstract class FileBackend extends FileConnection {

    /**
     * Keeps a copy where the component's settings say. Nothing is read or created until it is first used.
     *
     * @param extension the file name extension of the parts, such as {@code txt}
     */
    protected FileBackend(Format format, String extension, BackendSettings settings) {
        super(format, extension, settings);
    }

    /**
     * Releases the copy's folder. Declarative Services finds this method by its name, so it needs no annotation. A
     * subclass that has more to release overrides it, and calls this one too.
     */
    protected void deactivate() throws IOException {
        close();
    }
}
