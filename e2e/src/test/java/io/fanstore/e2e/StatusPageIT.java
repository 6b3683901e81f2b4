package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogType;

/** The status page in a real Chromium. */
class StatusPageIT {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";

    private static HttpHost host;
    private static ChromeDriver browser;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        var options = new ChromeOptions()
                .setBinary(Programs.need("chromium", "chromium-browser", "google-chrome")
                        .toFile())
                .addArguments(
                        "--headless",
                        "--window-size=1280,1000",
                        "--disable-gpu",
                        "--disable-dev-shm-usage",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        // Naming both programs keeps Selenium from downloading its own.
        var driver = new ChromeDriverService.Builder()
                .usingDriverExecutable(Programs.need("chromedriver").toFile());
        host = new HttpHost(folder);
        browser = new ChromeDriver(driver.build(), options);
        for (String key : List.of("..", MARKUP, "ada")) {
            String document = "{\"2\":1.10,\"1\":\"" + key + "\",\"list\":[12345678901234567890,{}]}";
            host.send("PUT", "/v1/collections/people/records/" + HttpHost.encode(key) + "?wait=60", document);
        }
    }

    @BeforeEach
    void signIn() {
        browser.get("about:blank");
        browser.manage().logs().get(LogType.BROWSER);
        browser.get(host.link().toString());
        awaitText("#record-key", "..");
    }

    @AfterAll
    static void stop() {
        try (HttpHost stopping = host) {
            if (browser != null) {
                browser.quit();
            }
        }
    }

    @Test
    void theLinkSignsInAndThePageLoadsOnlyItsOwnFiles() {
        awaitText("#verdict", "All is well");

        assertThat(browser.getCurrentUrl()).isEqualTo(host.origin() + "/");
        awaitText("#sync-count", "2 of 2");
        assertThat((List<?>) browser.executeScript("return performance.getEntriesByType('resource').map(r => r.name)"))
                .isNotEmpty()
                .allMatch(url -> url.toString().startsWith(host.origin() + "/"));
        assertThat(browser.manage().logs().get(LogType.BROWSER)).isEmpty();
    }

    @Test
    void withoutTheTokenThePageAsksForIt() {
        find("#sign-out").click();
        awaitText("#sign-in", "fanstore link");
        assertThat(find("body").getText()).doesNotContain("people");

        press("wrong", Keys.ENTER);
        awaitText("#sign-in-error", "did not accept");
        press(host.token(), Keys.ENTER);
        awaitText("#record-count", "3");
    }

    @Test
    void aDroppedFileAppearsWithItsReasonAndItsNameAsText() throws IOException {
        Path jar = Files.writeString(host.fanstore.deploy().resolve(MARKUP + ".jar"), "no zip");
        awaitText("#bundles", MARKUP + ".jar");
        awaitText("#bundles li:first-child .reason", MARKUP + ".jar is not");
        assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();

        Files.delete(jar);
        awaitText("#history li:first-child", "deploy/" + MARKUP + ".jar gone");
        assertThat(find("#bundles").getText()).doesNotContain(MARKUP);
        assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();
    }

    @Test
    void aBackEndWhoseJarLeavesAndReturnsIsFollowedAndRemembered(@TempDir Path aside) throws IOException {
        Path jar = host.fanstore.deploy().resolve("backend-xml.jar");

        Files.move(jar, aside.resolve("away.jar"));
        awaitText("#verdict", "xml: absent");
        awaitText("#sync-count", "1 of 2");
        Files.move(aside.resolve("away.jar"), jar);

        awaitText("#sync-count", "2 of 2");
        awaitText("#verdict", "All is well");
        assertThat(find("#history").getDomProperty("textContent")).containsSubsequence("xml working", "xml absent");
    }

    @Test
    void recordsAreBrowsedByKeyboardAndShownAsTheyAre() {
        find("#prefix").click();
        press(Keys.TAB, Keys.ARROW_DOWN);
        awaitText("#record-key", MARKUP);

        assertThat(find("#document").getText()).isEqualTo("""
                {
                  "2": 1.10,
                  "1": "<img src=x onerror=alert(1)>",
                  "list": [
                    12345678901234567890,
                    {}
                  ]
                }""");
        assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();

        find("#prefix").sendKeys("a");
        awaitText("#record-key", "ada");
        assertThat(find("#keys").getText()).isEqualTo("ada");
    }

    @Test
    void recordsAreFilteredByFieldAndAFilterStaysText() {
        find("#filter").sendKeys("1=" + MARKUP + "; 2:gt=1", Keys.ENTER);
        awaitText("#filter-note", "1 record found");
        awaitText("#record-key", MARKUP);
        assertThat(find("#keys").getText()).isEqualTo(MARKUP);

        find("#filter").sendKeys(Keys.chord(Keys.CONTROL, "a"), "<img src>", Keys.ENTER);
        awaitText("#keys-error", "<img src>");
        assertThat(find("#keys").getText()).isEmpty();
        assertThat(browser.findElements(By.cssSelector("main img"))).isEmpty();

        find("#filter").sendKeys(Keys.chord(Keys.CONTROL, "a"), "1:=\"a;b\"", Keys.ENTER);
        awaitText("#filter-note", "0 records found");

        find("#filter").sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.BACK_SPACE);
        awaitText("#keys", "ada");
    }

    @Test
    void aLimitedTokenGetsItsRecordsAndNoneOfTheRest() {
        String token = host.fanstore
                .ok("token", "add", "viewer", "--collections", "people")
                .strip();

        browser.get("about:blank");
        browser.get(host.origin() + "/#token=" + token);

        awaitText("#verdict", "only its own collections");
        awaitText("#keys", "ada");
        assertThat(find("main").getText()).doesNotContain("Back ends", "Deploy folder");
    }

    @Test
    void aBackEndIsUnusedAndUsedByKeyboardWhileItsLagIsCharted() {
        find("[aria-label='Unuse xml']").sendKeys(Keys.ENTER);
        awaitText("[data-id=xml] .state", "unused");
        host.send("PUT", "/v1/collections/people/records/ada", "{}");
        awaitText("[data-id=xml] .lag", "1 change behind");
        assertThat(find("[data-id=xml] .chart").getAccessibleName()).endsWith("at most 1");

        press(Keys.SPACE);
        awaitText("[data-id=xml] .state", "in-sync");
    }

    @Test
    void verifyShowsWhatDiffersAndRepairMendsItOnceConfirmed() throws IOException {
        host.tamper("people", "\"1\":\"<img", "\"1\":\"<b");

        find("[aria-label='Verify text']").click();
        awaitText("[data-id=text] .findings", "different people/" + MARKUP);
        awaitText("#verdict", "text: failing");
        awaitText("[data-id=text] .lag", "Not in sync");
        find("[aria-label='Repair text']").click();
        press(Keys.TAB, Keys.ENTER);

        awaitText("[data-id=text] .outcome", "Repaired");
        awaitText("#verdict", "All is well");
    }

    @Test
    void thePageFollowsDarkModeAndFitsAPhone() {
        String light = find("body").getCssValue("background-color");
        browser.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", "dark"))));
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", true));
        try {
            assertThat(find("body").getCssValue("background-color")).isNotEqualTo(light);
            assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
                    .isEqualTo(360L);
        } finally {
            browser.executeCdpCommand("Emulation.setEmulatedMedia", Map.of("features", List.of()));
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }

    @Test
    void aPageOnAnotherOriginCanDoNothingEvenIfItKnowsTheToken() throws IOException {
        var other = HttpServer.create(new InetSocketAddress(host.link().getHost(), 0), 0);
        other.createContext("/", exchange -> {
            exchange.getResponseHeaders().add("Content-Type", "text/html");
            exchange.sendResponseHeaders(200, -1);
        });
        other.start();
        try {
            browser.get(
                    "http://" + host.link().getHost() + ":" + other.getAddress().getPort());
            Object outcomes = browser.executeAsyncScript("""
                    const [url, token, done] = arguments;
                    const request = {method: 'POST', headers: {Authorization: `Bearer ${token}`}};
                    Promise.allSettled([fetch(url, request), fetch(url, {...request, mode: 'no-cors'})])
                        .then(results => done(results.map(result => result.status)));""", host.origin() + "/v1/backends/xml/unuse", host.token());

            assertThat(outcomes).isEqualTo(List.of("rejected", "rejected"));
            assertThat(host.get("/v1/backends").each("", "state")).doesNotContain("unused");
        } finally {
            other.stop(0);
        }
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private static void press(CharSequence... keys) {
        new Actions(browser).sendKeys(keys).perform();
    }

    private static void awaitText(String selector, String text) {
        await().atMost(Installation.PATIENCE)
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(find(selector).getText()).contains(text));
    }
}
