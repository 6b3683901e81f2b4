package io.fanstore.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A root, an intermediate, and the server certificates "rsa", "ec" and "ed" below that, made by the JDK's keytool. */
final class TestCertificates {
    private static final String PASSWORD = "for-a-test";

    private final KeyStore store;

    TestCertificates(Path folder) throws Exception {
        Path file = folder.resolve("all.p12");
        String server = " -signer middle -ext san=ip:127.0.0.1";
        keytool(file, "root", "-keyalg EC -validity 30 -ext bc:c");
        keytool(file, "middle", "-keyalg EC -validity 30 -ext bc:c -signer root");
        keytool(file, "rsa", "-keyalg RSA -keysize 2048 -validity 20" + server);
        keytool(file, "ec", "-keyalg EC -validity 10" + server);
        keytool(file, "ed", "-keyalg Ed25519 -validity 10" + server);
        store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    }

    /** Returns a certificate and then that of its issuer. */
    String chain(String name) throws GeneralSecurityException {
        return certificate(name) + certificate("middle");
    }

    String certificate(String name) throws GeneralSecurityException {
        return pem("CERTIFICATE", get(name).getEncoded());
    }

    Certificate get(String name) throws GeneralSecurityException {
        return store.getCertificate(name);
    }

    String pkcs8(String name) throws GeneralSecurityException {
        return pem("PRIVATE KEY", key(name));
    }

    /** The older forms are what PKCS#8 holds after a head, whose length is fixed for each kind of key. */
    String pkcs1(String name) throws GeneralSecurityException {
        return pem("RSA PRIVATE KEY", Arrays.copyOfRange(key(name), 26, key(name).length));
    }

    String sec1(String name) throws GeneralSecurityException {
        return pem("EC PRIVATE KEY", Arrays.copyOfRange(key(name), 28, key(name).length));
    }

    /** Returns a new client, which trusts the root alone and has no session to resume. */
    SSLContext client() throws GeneralSecurityException, IOException {
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        trusted.setCertificateEntry("root", get("root"));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }

    static String pem(String label, byte[] der) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(der), label);
    }

    private byte[] key(String name) throws GeneralSecurityException {
        return store.getKey(name, PASSWORD.toCharArray()).getEncoded();
    }

    private static void keytool(Path file, String name, String options) throws Exception {
        var command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", file.toString()));
        command.addAll(List.of("-J-XX:TieredStopAtLevel=1 -genkeypair -storepass %s -alias %s -dname CN=%s %s"
                .formatted(PASSWORD, name, name, options)
                .split(" ")));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
