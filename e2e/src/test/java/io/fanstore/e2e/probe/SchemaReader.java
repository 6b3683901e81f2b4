package io.fanstore.e2e.probe;

import javax.xml.validation.SchemaFactory;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.xml.sax.SAXException;

/** An activator that hands one of its bundle's resources to a library, which turns the URL into text and back. */
public final class SchemaReader implements BundleActivator {

    @Override
    public void start(BundleContext context) throws SAXException {
        SchemaFactory.newDefaultInstance().newSchema(SchemaReader.class.getResource("/s.xsd"));
    }

    @Override
    public void stop(BundleContext context) {}
}
