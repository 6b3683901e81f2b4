package io.fanstore.http;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Reads a private key from PEM. The JDK reads only PKCS#8, so the two older forms are first wrapped in that. */
final class PrivateKeys {
    /** For each kind of key, a signature that it can make. */
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    // Pieces of DER, the binary form of keys. Each value in it is a tag, a length and the content.
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final byte[] VERSION_0 = HexFormat.of().parseHex("020100");
    private static final byte[] RSA_ALGORITHM = HexFormat.of().parseHex("300d06092a864886f70d0101010500");

    private PrivateKeys() {}

    static boolean isSupported(PublicKey key) {
        return SIGNATURES.containsKey(key.getAlgorithm());
    }

    /**
     * Returns the one private key in a file.
     *
     * @param certified the certificate's key, which names the curve for a key in the SEC1 form
     */
    static PrivateKey read(PemFile file, PublicKey certified) throws IOException {
        List<PemFile.Block> keys = file.blocks().stream()
                .filter(block -> block.label.endsWith("PRIVATE KEY"))
                .toList();
        if (keys.size() != 1) {
            throw keys.isEmpty() ? file.lacks("PRIVATE KEY") : file.fault("has " + keys.size() + " keys: keep one");
        }
        PemFile.Block key = keys.get(0);
        if (key.label.startsWith("ENCRYPTED") || key.body.contains("Proc-Type:")) {
            throw file.fault("is encrypted, and a host has nobody to ask for the passphrase:"
                    + " write a plain copy with openssl pkey -in FILE -out COPY, for its owner only");
        }
        byte[] pkcs8 = switch (key.label) {
            case "PRIVATE KEY" -> file.decode(key);
            case "RSA PRIVATE KEY" -> wrap(RSA_ALGORITHM, file.decode(key));
            case "EC PRIVATE KEY" -> {
                if (!certified.getAlgorithm().equals("EC")) {
                    throw file.fault("has an EC key, and so does not match the certificate, whose key is "
                            + certified.getAlgorithm());
                }
                yield wrap(algorithmOf(certified), file.decode(key));
            }
            default ->
                throw file.fault(
                        "has a key of the form " + key.label + ": give one in PKCS#8, PKCS#1 (RSA) or SEC1 (EC)");
        };
        for (String algorithm : SIGNATURES.keySet()) {
            try {
                return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            } catch (GeneralSecurityException ofAnotherKind) {
                // The JDK cannot tell a key's kind without trying each.
            }
        }
        throw file.fault("is damaged, or its key is not RSA, EC or EdDSA");
    }

    /**
     * Tells whether two keys are a pair, by signing with one and verifying with the other.
     *
     * @throws GeneralSecurityException if this Java runtime cannot sign with the key, as for a rare curve
     */
    static boolean arePair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        if (!key.getAlgorithm().equals(certified.getAlgorithm())) {
            return false;
        }
        Signature signer = Signature.getInstance(SIGNATURES.get(key.getAlgorithm()));
        // The message must not be empty: Java 17 verifies no EdDSA signature of that.
        byte[] message = certified.getEncoded();
        signer.initSign(key);
        signer.update(message);
        byte[] signature = signer.sign();
        signer.initVerify(certified);
        signer.update(message);
        try {
            return signer.verify(signature);
        } catch (SignatureException ofAnotherSize) {
            return false;
        }
    }

    private static byte[] wrap(byte[] algorithm, byte[] key) {
        return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, key));
    }

    /** A public key is a sequence that begins with its algorithm. For a named curve, that has a length of one byte. */
    private static byte[] algorithmOf(PublicKey key) {
        byte[] der = key.getEncoded();
        int start = der[1] >= 0 ? 2 : 2 + (der[1] & 0x7f);
        return Arrays.copyOfRange(der, start, start + 2 + (der[start + 1] & 0x7f));
    }

    private static byte[] der(int tag, byte[]... parts) {
        int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
        var out = new ByteArrayOutputStream();
        out.write(tag);
        if (length < 0x80) {
            out.write(length);
        } else {
            int bytes = (Integer.SIZE - Integer.numberOfLeadingZeros(length) + 7) / 8;
            out.write(0x80 | bytes);
            for (int i = bytes - 1; i >= 0; i--) {
                out.write(length >> (8 * i));
            }
        }
        Arrays.stream(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }
}
