package dev.headroom.cli.console;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.util.AbstractList;
import java.util.List;
import java.util.function.Function;

/** How every result is written as JSON. */
public final class Json {
    static final ObjectMapper MAPPER = new ObjectMapper()
            .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(SerializationFeature.WRITE_ENUMS_USING_TO_STRING);

    private Json() {}

    public static String text(Object result) {
        try {
            return MAPPER.writeValueAsString(result);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    /** In UTF-8. */
    public static byte[] bytes(Object result) {
        try {
            return MAPPER.writeValueAsBytes(result);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A list whose objects are made one at a time as it is written, so that a long one takes little memory. */
    public static <T> List<Object> mapped(List<T> items, Function<T, Object> object) {
        return new AbstractList<>() {
            @Override
            public Object get(int index) {
                return object.apply(items.get(index));
            }

            @Override
            public int size() {
                return items.size();
            }
        };
    }
}
