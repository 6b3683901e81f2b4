package io.fanstore.host.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.InvalidQueryException;
import io.fanstore.api.Query;
import io.fanstore.api.QueryPage;
import io.fanstore.api.StoredRecord;
import io.fanstore.host.fixture.StoreFixture;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FindTest extends StoreFixture {
    @BeforeEach
    void fill() {
        put("a", "{'n':1815,'s':'Oslo','tags':['x',['y']],'at':{'city':'Rome'}}");
        put("b", "{'n':'1815','s':'Os\\nlo','at.city':'Rome','o':{'p':1,'q':[2]}}");
        put("c", "{'n':1.8150e3,'s':'😀','at':[{'city':'Bern'},{'city':'Rome'}]}");
        put("d", "{'n':-2,'s':'～','tags':[],'flag':true}");
        put("e", "{'n':null,'flag':'true','note':'\\'n\\':1815','dc:t':1}");
        put("f", "{'n':[9007199254740993,-1e400]}");
        put("g", "{}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            n=1815                | abc
            n:=1815               | ac
            n:="1815"             | b
            n:ne=1815             | defg
            n:ne:=1815            | bdefg
            n=null                | e
            n:gt=1815             | f
            n:gte=1815            | acf
            n:lt=-2               | f
            n:lte=-2.0            | df
            n:gt=9007199254740992 | f
            n:gte:="1"            | b
            s:gt=～               | c
            s:prefix=Os           | ab
            s:="Os\\u000alo"      | b
            flag=true             | de
            flag:=true            | d
            tags=y                | a
            tags:=[]              | d
            at.city=Rome          | abc
            o:={"q":[2.0],"p":1}  | b
            dc:t:eq=1             | e
            """)
    void aFilterMatchesWhatTheManualSays(String filter, String keys) {
        assertThat(keys(Query.where(Filter.parse(filter)))).isEqualTo(keys);
    }

    @Test
    void sortingGoesByTypeThenValueThenKeyAndPagesFollowIt() {
        Query sorted = Query.all().sortBy("n");

        assertThat(keys(sorted)).isEqualTo("gefdacb");
        assertThat(paged(sorted.limit(2))).isEqualTo("ge fd ac b");
        assertThat(paged(sorted.reversed().limit(2))).isEqualTo("bc ad fe g");
        assertThat(paged(Query.all().reversed().limit(7))).isEqualTo("gfedcba");
        assertThat(storage.count("c", sorted.limit(5))).isEqualTo(5);
    }

    @Test
    void aCursorOutlivesItsRecordAndIsRefusedInAnotherOrder() {
        Query sorted = Query.all().sortBy("n").limit(5);
        String cursor = storage.findPage("c", sorted).next().orElseThrow();
        storage.delete("c", "a");

        assertThat(keys(sorted.after(cursor))).isEqualTo("cb");
        for (Query wrong : List.of(
                sorted.reversed().after(cursor),
                sorted.sortBy("s").after(cursor),
                sorted.after(cursor.substring(1)),
                sorted.after("?"))) {
            assertThatThrownBy(() -> storage.find("c", wrong)).isInstanceOf(InvalidQueryException.class);
        }
    }

    @Test
    void aNumericFilterThatMeetsOnlyTextSaysSo() {
        put("h", "{'zip':'0150'}");

        assertThat(storage.warnings("c", Query.where(Filter.parse("zip:gt=100"))))
                .singleElement()
                .asString()
                .startsWith("zip holds text that spells numbers");
        assertThat(storage.warnings("c", Query.where(Filter.parse("zip=1"), Filter.gt("n", 1e30), Filter.gt("s", 1))))
                .isEmpty();
    }

    @Test
    void spacesAndQuotesThatAFilterTakesLiterallyArePointedOut() {
        Map.of("city = Oslo", "a space", "city= Oslo", "a space", "city=\"Oslo\"", "quotes", "city='Oslo'", "quotes")
                .forEach((filter, slip) -> assertThat(storage.warnings("c", Query.where(Filter.parse(filter))))
                        .singleElement()
                        .asString()
                        .contains("the filter on city", slip));
        for (String filter :
                List.of("home town=New York", "city:=\"Oslo\"", "city='s-Hertogenbosch", "mark=\"", "city=")) {
            assertThat(storage.warnings("c", Query.where(Filter.parse(filter)))).isEmpty();
        }
    }

    @Test
    void aReverseScanKeepsToItsPrefixAndGoesOnBeforeAKey() {
        putMany(200);

        assertThat(storage.scanReverse("c", "key-")).hasSize(200);
        assertThat(storage.scanReverse("c", "key-19", "key-192").map(StoredRecord::key))
                .containsExactly("key-191", "key-190", "key-19");
    }

    private void put(String key, String json) {
        storage.put("c", key, Document.parse(json.replace('\'', '"')));
    }

    private String keys(Query query) {
        return storage.find("c", query).map(StoredRecord::key).collect(Collectors.joining());
    }

    private String paged(Query query) {
        QueryPage page = storage.findPage("c", query);
        return page.records().stream().map(StoredRecord::key).collect(Collectors.joining())
                + page.next().map(cursor -> " " + paged(query.after(cursor))).orElse("");
    }
}
