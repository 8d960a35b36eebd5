package dev.qrp.questions;

import dev.qrp.common.InputException;
import dev.qrp.options.Settings;
import dev.qrp.service.Model;
import dev.qrp.service.Reader;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What a front end has for a question.
 *
 * @param held nothing for a question that {@linkplain Question.Trait#FITS fits}
 * @param data the points, or the rows with a response
 * @param files reads other rows, by their path
 */
public record Asked(
    Optional<Model> held,
    Settings settings,
    Optional<Reader> data,
    Function<String, Reader> files,
    Consumer<String> listener) {
  SingleModel model() {
    return held.orElseThrow().single();
  }

  Source rows(Needs needs, boolean ordered) {
    return data.orElseThrow(() -> new InputException("this needs rows, and none were given."))
        .read(needs, ordered);
  }
}
