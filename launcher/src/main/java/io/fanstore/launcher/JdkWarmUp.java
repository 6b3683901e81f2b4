package io.fanstore.launcher;

import java.io.IOException;
import java.io.StringReader;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.util.Calendar;
import java.util.HashSet;
import java.util.List;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Uses those parts of the JDK that are slow the first time, and that every start needs. On another thread, this is done
 * while Felix is still setting itself up.
 */
final class JdkWarmUp implements Runnable {

    private record Sample(String text, long number) {}

    @Override
    @SuppressWarnings("ReturnValueIgnored") // The calls are made for what they set up.
    public void run() {
        try {
            // Declarative Services reads its components from XML.
            SAXParserFactory.newDefaultInstance()
                    .newSAXParser()
                    .parse(new InputSource(new StringReader("<a b='c'/>")), new DefaultHandler());
            // SQLite's driver makes a calendar, for which Java lists all of its locales.
            Calendar.getInstance();
            // Java generates a record's equals and hashCode at their first call.
            new HashSet<>(List.of(new Sample("", 0), new Sample("", 0)));
            // The first Unix domain socket sets up the security providers.
            ServerSocketChannel.open(StandardProtocolFamily.UNIX).close();
        } catch (IOException | ParserConfigurationException | SAXException | RuntimeException e) {
            // The start meets the same fault, and reports it.
        }
    }
}
