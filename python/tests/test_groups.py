"""Models by group, calibrated intervals and populations."""

import numpy as np
import pytest
from pyspark.ml import Pipeline, PipelineModel

import qrp
from support import assert_same_table


def test_each_row_is_scored_by_its_own_group_and_keeps_its_place(regions, wages):
    south = wages.query("region == 'south'")
    alone = qrp.QuantileRegression(
        formula="log(wage) ~ education", quantileProbabilities=[0.1, 0.5, 0.9]
    ).fit(south)
    assert regions.group("south").summary()["levels"][1]["loss"] == pytest.approx(
        alone.summary()["levels"][1]["loss"]
    )
    rows = wages.iloc[::-40].assign(region=lambda some: some.region.replace("west", "alaska"))
    with pytest.warns(qrp.QrpWarning, match='no group with region "alaska"'):
        scored = regions.transform(rows)
    assert scored.index.equals(rows.index)
    assert scored.prediction.isna().equals(rows.region == "alaska")
    own = regions.group("south").transform(rows.query("region == 'south'"))
    np.testing.assert_allclose(scored.prediction[own.index], own.prediction)


def test_a_pipeline_by_group_is_saved_and_loaded(spark, regions, tmp_path):
    PipelineModel([regions]).save(str(tmp_path / "fitted"))
    loaded = PipelineModel.load(str(tmp_path / "fitted")).stages[0]
    assert_same_table(loaded.coefficients().toPandas(), regions.coefficients().toPandas())
    Pipeline(stages=[qrp.GroupedQuantileRegression(groupCols="shop")]).save(str(tmp_path / "plan"))
    assert Pipeline.load(str(tmp_path / "plan")).getStages()[0].getGroupCols() == ["shop"]


def test_a_calibrated_interval_holds_its_share_of_the_rows(engel):
    held = engel[:99]
    model = qrp.QuantileRegression(formula="foodexp ~ income").fit(engel[99:])
    scored = model.conformalize(held, 0.8).withInterval(held)
    assert scored.foodexp.between(scored["lower0.8"], scored["upper0.8"]).sum() == 80
