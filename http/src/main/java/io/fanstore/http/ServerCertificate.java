package io.fanstore.http;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** A certificate, its chain and its private key, which are known to belong together. */
final class ServerCertificate {
    private static final Integer DNS_NAME = 2;
    private static final Integer IP_ADDRESS = 7;

    private final PemFile chainFile;
    private final PemFile keyFile;
    private final X509Certificate own;
    private final SSLContext context;

    private ServerCertificate(PemFile chainFile, PemFile keyFile, X509Certificate own, SSLContext context) {
        this.chainFile = chainFile;
        this.keyFile = keyFile;
        this.own = own;
        this.context = context;
    }

    /** Reads both files, or throws an exception whose message tells an operator what is wrong with which. */
    static ServerCertificate of(PemFile chainFile, PemFile keyFile) throws IOException {
        List<X509Certificate> chain = chain(chainFile);
        X509Certificate own = chain.get(0);
        if (!PrivateKeys.isSupported(own.getPublicKey())) {
            throw chainFile.fault("is for a key of the kind "
                    + own.getPublicKey().getAlgorithm() + ": get a certificate for an RSA, EC or EdDSA key");
        }
        PrivateKey key = PrivateKeys.read(keyFile, own.getPublicKey());
        try {
            if (PrivateKeys.arePair(key, own.getPublicKey())) {
                return new ServerCertificate(chainFile, keyFile, own, context(key, chain));
            }
            for (X509Certificate other : chain.subList(1, chain.size())) {
                if (PrivateKeys.arePair(key, other.getPublicKey())) {
                    throw chainFile.fault("must begin with the server's own certificate, and the key is that of a"
                            + " later one, " + other.getSubjectX500Principal());
                }
            }
        } catch (GeneralSecurityException e) {
            throw keyFile.fault("has a key that this Java runtime cannot use: " + e.getMessage());
        }
        throw keyFile.fault("does not match " + chainFile + ": give the key that this certificate was made for");
    }

    SSLContext context() {
        return context;
    }

    boolean isFrom(PemFile chain, PemFile key) {
        return chainFile.hasSameText(chain) && keyFile.hasSameText(key);
    }

    Instant expiry() {
        return own.getNotAfter().toInstant();
    }

    /** Says why clients would refuse the certificate at some time, if they would. */
    Optional<String> whyInvalidAt(Instant time) {
        Instant start = own.getNotBefore().toInstant();
        if (time.isBefore(start)) {
            return Optional.of(chainFile + " is not valid until " + start);
        }
        return time.isAfter(expiry()) ? Optional.of(chainFile + " expired at " + expiry()) : Optional.empty();
    }

    List<String> dnsNames() {
        return alternativeNames(DNS_NAME);
    }

    List<String> ipAddresses() {
        return alternativeNames(IP_ADDRESS);
    }

    private List<String> alternativeNames(Integer kind) {
        try {
            Collection<List<?>> names = own.getSubjectAlternativeNames();
            return names == null
                    ? List.of()
                    : names.stream()
                            .filter(name -> kind.equals(name.get(0)))
                            .map(name -> String.valueOf(name.get(1)))
                            .toList();
        } catch (CertificateParsingException e) {
            return List.of();
        }
    }

    private static List<X509Certificate> chain(PemFile file) throws IOException {
        var chain = new ArrayList<X509Certificate>();
        for (PemFile.Block block : file.blocks()) {
            if (block.label.equals("CERTIFICATE")) {
                try {
                    chain.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(file.decode(block))));
                } catch (CertificateException e) {
                    throw file.fault("is damaged in certificate " + (chain.size() + 1) + ": " + e.getMessage());
                }
            }
        }
        if (chain.isEmpty()) {
            throw file.lacks("CERTIFICATE");
        }
        return chain;
    }

    /** The key store stays in memory. It is JKS because PKCS#12 refuses chains that clients accept, such as cross-signed ones. */
    private static SSLContext context(PrivateKey key, List<X509Certificate> chain)
            throws GeneralSecurityException, IOException {
        char[] noPassword = {};
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("server", key, noPassword, chain.toArray(X509Certificate[]::new));
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, noPassword);
        SSLContext context = SSLContext.getInstance("TLS");
        // Clients show no certificates, so there is nobody to trust.
        context.init(keys.getKeyManagers(), new TrustManager[0], null);
        return context;
    }
}
