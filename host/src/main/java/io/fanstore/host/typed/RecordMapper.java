package io.fanstore.host.typed;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.exc.InputCoercionException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.type.LogicalType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import com.fasterxml.jackson.databind.util.LRUMap;
import com.fasterxml.jackson.databind.util.LookupCache;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.InvalidRecordException;
import io.fanstore.api.RecordMismatchException;
import io.fanstore.api.StoredRecord;
import java.io.IOException;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns one type of Java record into documents and back. It converts nothing silently: {@code "12"} does not fit an int. */
final class RecordMapper<T> {
    private final Class<T> type;
    private final ObjectMapper mapper = newMapper();

    RecordMapper(Class<T> type) {
        this.type = type;
    }

    Document toDocument(T value) {
        try {
            String json = mapper.writeValueAsString(requireNonNull(value));
            // Some values can be written and never read, such as a component whose type is an interface.
            mapper.readValue(json, type);
            return Document.parse(json);
        } catch (IOException e) {
            throw new InvalidRecordException(
                    "a value of the type %s cannot be stored: %s".formatted(type.getSimpleName(), explain(e)));
        }
    }

    T valueOf(StoredRecord record) {
        try (JsonParser json =
                ExactValues.numbers(mapper.createParser(record.document().toUtf8()))) {
            return mapper.readValue(json, type);
        } catch (IOException e) {
            throw new RecordMismatchException(
                    "%s does not fit %s: %s".formatted(record.id(), type.getSimpleName(), explain(e)), e);
        }
    }

    private static String explain(IOException failure) {
        if (!(failure instanceof JsonMappingException e)) {
            return String.valueOf(failure.getMessage());
        }
        String path = e.getPath().stream()
                .map(step -> step.getFieldName() != null ? "." + step.getFieldName() : "[" + step.getIndex() + "]")
                .collect(Collectors.joining());
        String subject = path.isEmpty() ? "it" : "the field " + path.substring(1);
        if (e instanceof ValueInstantiationException refused && e.getCause() != null) {
            return "%s is refused by the constructor of %s: %s"
                    .formatted(subject, refused.getType().getRawClass().getSimpleName(), e.getCause());
        } else if (e instanceof InvalidDefinitionException unusable && unusable.getType() != null) {
            return "%s has the type %s, which cannot be mapped"
                    .formatted(subject, unusable.getType().getRawClass().getName());
        } else if (e instanceof MismatchedInputException wrong && wrong.getTargetType() != null) {
            Class<?> wanted = wrong.getTargetType();
            return wanted.isEnum()
                    ? subject + " must be one of " + Arrays.toString(wanted.getEnumConstants())
                    : subject + " must hold a value of the type " + wanted.getSimpleName();
        } else if (e.getCause() instanceof InputCoercionException range) {
            return subject + " is out of range for the type "
                    + range.getTargetType().getSimpleName();
        }
        return subject + " is not valid: " + e.getOriginalMessage();
    }

    /** A filter on a time must have the very text that is stored, so the filter is asked for that text. */
    private static SimpleModule timesAsFiltersWriteThem() {
        return new SimpleModule().addSerializer(Temporal.class, new JsonSerializer<>() {
            @Override
            public void serialize(Temporal time, JsonGenerator json, SerializerProvider provider) throws IOException {
                json.writeRawValue(Filter.eq("time", time).values().get(0));
            }
        });
    }

    private static ObjectMapper newMapper() {
        // Jackson's own cache of types is static, and would keep the classes of a bundle that was removed.
        LookupCache<Object, JavaType> types = new LRUMap<>(16, 200);
        return JsonMapper.builder()
                .typeFactory(TypeFactory.defaultInstance().withCache(types))
                .addModules(new Jdk8Module(), new JavaTimeModule(), timesAsFiltersWriteThem(), ExactValues.texts())
                // A method such as isOpen() is no component, and so no field.
                .visibility(PropertyAccessor.GETTER, Visibility.NONE)
                .visibility(PropertyAccessor.IS_GETTER, Visibility.NONE)
                .visibility(PropertyAccessor.FIELD, Visibility.ANY)
                .disable(
                        SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
                        SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
                .disable(
                        DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                        DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE,
                        DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .enable(
                        DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                        DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS,
                        DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
                .withCoercionConfig(
                        LogicalType.Textual,
                        text -> Stream.of(
                                        CoercionInputShape.Integer,
                                        CoercionInputShape.Float,
                                        CoercionInputShape.Boolean)
                                .forEach(shape -> text.setCoercion(shape, CoercionAction.Fail)))
                .build();
    }
}
