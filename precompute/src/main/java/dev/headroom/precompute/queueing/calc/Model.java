package dev.headroom.precompute.queueing.calc;

import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A formula that {@code calc} offers. Its results are numbers or arrays of numbers, by name and in order. */
public record Model(
        String name,
        String description,
        String example,
        List<Input> inputs,
        Function<Inputs, Map<String, Object>> formula) {
    /** An input, given as --name. */
    public record Input(String name, String description) {}

    public static List<Model> all() {
        return List.of(
                FluidModels.FLUID,
                FluidModels.MARTINGALE,
                SharingModels.PBS,
                SharingModels.PBS_SIZE,
                BatchModels.BATCH,
                BatchModels.CROSSBAR,
                ClusterModel.CLUSTER);
    }

    public Map<String, Object> evaluate(Map<String, String> given) {
        return formula.apply(new Inputs(given));
    }

    /** Inputs from lines of the form "name: description". */
    static List<Input> inputs(String lines) {
        return lines.lines()
                .map(line -> line.split(": ", 2))
                .map(parts -> new Input(parts[0], parts[1]))
                .toList();
    }
}
