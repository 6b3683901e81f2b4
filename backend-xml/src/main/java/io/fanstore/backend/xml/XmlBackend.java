package io.fanstore.backend.xml;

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

/** Registers a copy in XML files: the default one, and one more for each named configuration. */
@Component(
        service = Connection.class,
        configurationPid = "fanstore.backend.xml",
        configurationPolicy = ConfigurationPolicy.OPTIONAL,
        property = Connection.TYPE + "=xml")
@Designate(ocd = XmlBackend.Settings.class, factory = true)
public final class XmlBackend extends FileBackend {

    @ObjectClassDefinition(name = "Fanstore XML back end")
    interface Settings extends FileSettings {}

    @Activate
    public XmlBackend(BundleContext context, Map<String, Object> properties) {
        super(new XmlFormat(), "xml", BackendSettings.of(properties, context::getProperty));
    }
}
