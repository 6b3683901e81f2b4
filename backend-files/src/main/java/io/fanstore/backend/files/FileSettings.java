package io.fanstore.backend.files;

import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.service.metatype.annotations.AttributeDefinition;

/**
 * Declares the settings that every file back end has, so that the host can list and check them. A back end extends this
 * with an interface of its own, because bnd generates the description only for a type in the same bundle:
 *
 * <pre>
 * &#64;ObjectClassDefinition(name = "CSV back end")
 * interface Settings extends FileSettings {}
 * </pre>
 *
 * <p>Nothing implements it. {@link io.fanstore.api.backend.BackendSettings} reads the values.
 *
 * @since 1.1
 */
@ConsumerType
public interface FileSettings {

    /** The copy's folder. */
    @AttributeDefinition(required = false, description = "Where the copy is kept; by default data/<name>")
    String directory();

    /** Labels for operators. */
    @AttributeDefinition(required = false, description = "Labels for operators, with commas between")
    String tags();

    /** The collections to keep, if not all of them. */
    @AttributeDefinition(required = false, description = "The only collections to keep, with commas between")
    String collections();
}
