package io.fanstore.backend.yaml;

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.backend.files.FileBackend;
import io.fanstore.backend.files.FileSettings;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.metatype.annotations.Designate;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Registers a copy in YAML files: the default one, and one more for each named configuration. */
@Component(
        service = Connection.class,
        configurationPid = "fanstore.backend.yaml",
        configurationPolicy = ConfigurationPolicy.OPTIONAL,
        property = Connection.TYPE + "=yaml")
@Designate(ocd = YamlBackend.Settings.class, factory = true)
public final class YamlBackend extends FileBackend {

    @ObjectClassDefinition(name = "Fanstore YAML back end")
    interface Settings extends FileSettings {}

    @Activate
    public YamlBackend(BundleContext context, Map<String, Object> properties) {
        super(new YamlFormat(), "yaml", BackendSettings.of(properties, context::getProperty));
    }
}
