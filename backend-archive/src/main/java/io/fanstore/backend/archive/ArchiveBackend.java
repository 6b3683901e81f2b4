package io.fanstore.backend.archive;

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import java.io.IOException;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Registers an archive: the default one, and one more for each named configuration. */
@Component(
        service = Connection.class,
        configurationPid = "fanstore.backend.archive",
        configurationPolicy = ConfigurationPolicy.OPTIONAL,
        property = Connection.TYPE + "=archive")
@Designate(ocd = ArchiveBackend.Settings.class, factory = true)
public final class ArchiveBackend extends ArchiveCopy {
    /** In the name of a method, {@code $_$} stands for a hyphen. */
    @ObjectClassDefinition(name = "Fanstore archive")
    @interface Settings {
        @AttributeDefinition(required = false, description = "How far back it can go: a number and s, m, h or d")
        String keep() default ArchiveSettings.DEFAULT_KEEP;

        @AttributeDefinition(
                required = false,
                description = "Where it is kept if there is no url; by default data/<name>")
        String directory();

        @AttributeDefinition(required = false, description = "s3://BUCKET/PREFIX, to keep it in S3")
        String url();

        @AttributeDefinition(required = false, description = "The address of an S3 server other than AWS")
        String endpoint();

        @AttributeDefinition(
                required = false,
                description = "The bucket's region; with an endpoint, by default us-east-1")
        String region();

        @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "The id of the key to S3")
        String access$_$key();

        @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "The secret of that key")
        String secret$_$key();

        @AttributeDefinition(required = false, description = "Labels for operators, with commas between")
        String tags();

        @AttributeDefinition(required = false, description = "The only collections to keep, with commas between")
        String collections();
    }

    @Activate
    public ArchiveBackend(BundleContext context, Map<String, Object> properties) {
        super(new ArchiveSettings(
                BackendSettings.of(properties, context::getProperty).directory(), properties));
    }

    @Deactivate
    void deactivate() throws IOException {
        close();
    }
}
