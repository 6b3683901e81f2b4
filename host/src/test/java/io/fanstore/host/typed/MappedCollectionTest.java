package io.fanstore.host.typed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.Query;
import io.fanstore.api.RecordMismatchException;
import io.fanstore.api.TypedCollection;
import io.fanstore.api.TypedRecord;
import io.fanstore.host.fixture.StoreFixture;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappedCollectionTest extends StoreFixture {
    enum Colour {
        RED,
        GREEN
    }

    record Address(String city, int floor) {
        Address {
            if (floor > 1000) {
                throw new IllegalArgumentException("no house is so high");
            }
        }
    }

    record Person(String name, Colour colour, List<Address> homes, Optional<Instant> seen) {
        public boolean isKnown() {
            return seen.isPresent();
        }

        public String getInitial() {
            return name.substring(0, 1);
        }
    }

    record Everything(
            UUID id,
            BigDecimal price,
            long large,
            double ratio,
            boolean isNew,
            Instant instant,
            LocalDate day,
            LocalTime time,
            LocalDateTime local,
            OffsetDateTime offset,
            ZonedDateTime zoned,
            Duration duration,
            Period period,
            Optional<String> none,
            Set<Colour> colours,
            Map<LocalDate, List<Address>> moves) {}

    record Count(int n, Address home, Map<String, Integer> scores) {}

    record Event(Instant at) {}

    record Meeting(OffsetDateTime offset, ZonedDateTime zoned, OffsetTime time, Optional<Colour> room) {}

    record Narrow(
            Instant at,
            LocalDate day,
            LocalDateTime local,
            Duration span,
            UUID id,
            Byte tiny,
            Float low,
            Double high) {}

    record Owners(Map<UUID, String> names) {}

    interface Shape {}

    record Circle(int radius) implements Shape {}

    record Drawing(Shape shape) {}

    @Test
    void everyKindOfComponentComesBackEqualAndIsPlainJson() {
        var value = new Everything(
                UUID.fromString("00000000-0000-7000-8000-000000000001"),
                new BigDecimal("12345678901234567890.10"),
                Long.MIN_VALUE,
                0.1,
                true,
                Instant.parse("2030-01-02T03:04:05Z"),
                LocalDate.parse("2030-01-02"),
                LocalTime.parse("03:04:05.000000006"),
                LocalDateTime.parse("2030-01-02T03:04:05"),
                OffsetDateTime.parse("2030-01-02T03:04:05+05:30"),
                ZonedDateTime.parse("2030-01-02T03:04:05+01:00[Europe/Oslo]"),
                Duration.ofMinutes(90),
                Period.ofDays(3),
                Optional.empty(),
                Set.of(Colour.RED),
                Map.of(LocalDate.parse("2031-01-01"), List.of(new Address("Oslo", 2))));
        TypedCollection<Everything> all = storage.collection("c", Everything.class);

        assertThat(all.get(all.insert(value))).contains(value);
        assertThat(all.toDocument(value).toJson())
                .contains(
                        "\"price\":12345678901234567890.10,",
                        "\"isNew\":true,\"instant\":\"2030-01-02T03:04:05.000000000Z\",\"day\":\"2030-01-02\",",
                        "\"duration\":\"PT1H30M\",\"period\":\"P3D\",\"none\":null,\"colours\":[\"RED\"],",
                        "\"moves\":{\"2031-01-01\":[{\"city\":\"Oslo\",\"floor\":2}]}}");
    }

    @Test
    void onlyComponentsAreStoredAndMissingFieldsAreEmpty() {
        TypedCollection<Person> people = storage.collection("c", Person.class);
        storage.put("c", "old", Document.parse("{\"name\":\"Ada\",\"unknown\":[1]}"));

        Person ada = people.get("old").orElseThrow();

        assertThat(ada).isEqualTo(new Person("Ada", null, null, Optional.empty()));
        assertThat(people.toDocument(ada).toMap()).containsOnlyKeys("name", "colour", "homes", "seen");
        assertThat(people.get("missing")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'name':7} | the field name must hold a value of the type String",
                "{'name':{}} | the field name must hold a value of the type String",
                "{'colour':'BLUE'} | the field colour must be one of [RED, GREEN]",
                "{'colour':0} | the field colour must be one of [RED, GREEN]",
                "{'seen':'soon'} | the field seen must hold a value of the type Instant",
                "{'homes':'Oslo'} | the field homes must hold",
                "{'homes':[{'floor':1},{'floor':'2'}]} | the field homes[1].floor must hold a value of the type int",
                "{'homes':[{'floor':1.5}]} | the field homes[0].floor must hold a value of the type int",
                "{'homes':[{'city':'Oslo'}]} | the field homes[0].floor must hold a value of the type int",
                "{'homes':[{'floor':3000000000}]} | the field homes[0].floor is out of range for the type int",
                "{'homes':[{'floor':1001}]} | the field homes[0] is refused by the constructor of Address"
            })
    void aDocumentThatDoesNotFitNamesTheField(String json, String cause) {
        storage.put("c", "k", Document.parse(json.replace('\'', '"')));

        assertThatThrownBy(() -> storage.collection("c", Person.class).get("k"))
                .isInstanceOf(RecordMismatchException.class)
                .hasMessageStartingWith("c/k does not fit Person: " + cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            at    | 1700000000000
            at    | "1700000000"
            at    | ""
            day   | 1815
            day   | [1815,12,10]
            day   | "1815-12-10T23:30:00Z"
            local | "2030-01-02T03:04:05Z"
            span  | 1500
            id    | "AAAAAAAAAAAAAAAAAAAAAA=="
            tiny  | 200
            low   | 1e39
            high  | 1e309
            """)
    void noValueIsGuessedAtOrCutToFit(String field, String json) {
        storage.put("c", "k", Document.parse("{\"" + field + "\":" + json + "}"));

        assertThatThrownBy(() -> storage.collection("c", Narrow.class).get("k"))
                .isInstanceOf(RecordMismatchException.class)
                .hasMessageContaining("the field " + field + " ");
    }

    @Test
    void anUpdateRemovesAMapEntryWhoseKeyIsStoredInAnotherSpelling() {
        String gone = "AAAAAAAA-0000-7000-8000-000000000001";
        String kept = "BBBBBBBB-0000-7000-8000-000000000001";
        storage.put("c", "k", Document.of(Map.of("names", Map.of(gone, "Ada", kept, "Alan"))));
        TypedCollection<Owners> owners = storage.collection("c", Owners.class);
        var wanted = new Owners(Map.of(UUID.fromString(kept), "Alan"));

        owners.update("k", old -> wanted);

        assertThat(owners.get("k")).contains(wanted);
    }

    @Test
    void timesInUtcAreComparedByTimeAlsoWithAWholeMinute() {
        TypedCollection<Meeting> meetings = storage.collection("c", Meeting.class);
        OffsetDateTime midnight = OffsetDateTime.parse("2030-01-01T00:00Z");
        OffsetDateTime later = midnight.plusSeconds(5);
        var meeting = new Meeting(later, later.toZonedDateTime(), later.toOffsetTime(), Optional.of(Colour.RED));
        meetings.put("k", meeting);

        assertThat(meetings.find(Query.where(
                        Filter.gte("offset", midnight),
                        Filter.gte("zoned", midnight.toZonedDateTime()),
                        Filter.gte("time", midnight.toOffsetTime()))))
                .extracting(TypedRecord::value)
                .containsExactly(meeting);
        assertThat(meetings.find(Query.where(Filter.eq("room", meeting.room()))))
                .hasSize(1);
    }

    @Test
    void aValueThatCouldNotBeReadBackIsRefusedAndNothingIsWritten() {
        assertThatThrownBy(() -> storage.collection("c", Drawing.class).put("k", new Drawing(new Circle(1))))
                .isInstanceOf(InvalidRecordException.class)
                .hasMessageStartingWith("a value of the type Drawing cannot be stored: the field shape has the type");
        assertThat(storage.collections()).isEmpty();
    }

    @Test
    void anUpdateKeepsTheFieldsThatTheTypeDoesNotKnow() {
        storage.put(
                "c",
                "k",
                Document.parse("{\"extra\":1.50,\"n\":1,\"home\":{\"zip\":\"007\",\"city\":\"Oslo\",\"floor\":1},"
                        + "\"scores\":{\"a\":1,\"b\":2}}"));
        TypedCollection<Count> counts = storage.collection("c", Count.class);

        counts.update("k", old -> {
            old.scores().remove("a");
            return new Count(2, new Address("Rome", 1), old.scores());
        });

        assertThat(storage.get("c", "k").orElseThrow().document().toJson())
                .isEqualTo("{\"extra\":1.50,\"n\":2,\"home\":{\"zip\":\"007\",\"city\":\"Rome\",\"floor\":1},"
                        + "\"scores\":{\"b\":2}}");
        assertThat(counts.update("missing", old -> old)).isEmpty();
    }

    @Test
    void sixteenWritersLoseNoUpdate() throws Exception {
        TypedCollection<Count> counts = storage.collection("c", Count.class);
        counts.put("k", new Count(0, null, null));
        Callable<Optional<Count>> add = () -> counts.update("k", old -> new Count(old.n() + 1, null, null));
        ExecutorService writers = Executors.newFixedThreadPool(16);
        try {
            for (Future<Optional<Count>> update : writers.invokeAll(Collections.nCopies(160, add))) {
                assertThat(update.get()).isPresent();
            }
        } finally {
            writers.shutdown();
        }

        assertThat(counts.get("k").orElseThrow().n()).isEqualTo(160);
    }

    @Test
    void instantsSortByTime() {
        TypedCollection<Event> events = storage.collection("c", Event.class);
        events.put("later", new Event(Instant.parse("2030-01-01T00:00:00.5Z")));
        events.put("sooner", new Event(Instant.parse("2030-01-01T00:00:00Z")));

        assertThat(events.find(Query.all().sortBy("at")))
                .extracting(TypedRecord::key)
                .containsExactly("sooner", "later");
        assertThat(events.find(Query.where(Filter.gt("at", Instant.parse("2030-01-01T00:00:00Z")))))
                .extracting(TypedRecord::key)
                .containsExactly("later");
    }
}
