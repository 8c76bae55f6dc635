package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.Progress;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** One input of a model, and the values that it runs through. */
public record Sweep(String input, List<String> values) {
    private static final int MAX_VALUES = 10_000;

    /** From "name=from:to:step", "name=from:to" or "name=a,b,c". */
    public static Sweep parse(String text, Model model) {
        String[] parts = text.split("=", 2);
        List<String> known = model.inputs().stream().map(Model.Input::name).toList();
        if (!known.contains(parts[0])) {
            throw new BadInputException("--sweep: " + model.name() + " has no input " + UserText.quote(parts[0]) + "; "
                    + UserText.suggest(parts[0], known));
        }
        return new Inputs(Map.of("sweep", text))
                .made("sweep", () -> new Sweep(parts[0], values(parts.length == 2 ? parts[1] : "")));
    }

    /** A row for each value: the value, then those results that are single numbers. */
    public List<Map<String, Object>> run(Model model, Map<String, String> given, Progress progress) {
        AtomicInteger done = new AtomicInteger();
        return values.parallelStream()
                .map(value -> {
                    Map<String, String> inputs = new HashMap<>(given);
                    inputs.put(input, value);
                    Map<String, Object> row =
                            new LinkedHashMap<>(Map.of(input.replace('-', '_'), new BigDecimal(value)));
                    model.evaluate(inputs).forEach(row::putIfAbsent);
                    row.values().removeIf(result -> !(result instanceof Number));
                    progress.advance("sweep", done.incrementAndGet(), values.size());
                    return row;
                })
                .toList();
    }

    private static List<String> values(String text) {
        double[] numbers = Inputs.numbers(text, "[:,]");
        if (!Arrays.stream(numbers).allMatch(Double::isFinite) || numbers.length > MAX_VALUES) {
            throw new IllegalArgumentException("at most " + MAX_VALUES + " finite values");
        }
        if (!text.contains(":")) {
            return Arrays.stream(text.split(",", -1)).map(String::strip).toList();
        }
        double step = numbers.length > 2 ? numbers[2] : 1;
        if (numbers.length > 3
                || step <= 0
                || numbers[1] < numbers[0]
                || (numbers[1] - numbers[0]) / step >= MAX_VALUES) {
            throw new IllegalArgumentException(
                    "a rising range of at most " + MAX_VALUES + " values, as in sources=200:400:10");
        }
        // In decimal, so that 0.1 + 0.2 is 0.3 and the last value is not missed.
        return Stream.iterate(
                        BigDecimal.valueOf(numbers[0]),
                        value -> value.compareTo(BigDecimal.valueOf(numbers[1])) <= 0,
                        value -> value.add(BigDecimal.valueOf(step)))
                .map(value -> value.stripTrailingZeros().toPlainString())
                .toList();
    }
}
