"""pyspark.ml: parameters, pipelines, validators, and saved stages in both languages."""

import inspect

import numpy as np
import pandas as pd
import pytest
from pyspark.ml import Estimator, Model, Pipeline, PipelineModel
from pyspark.ml.evaluation import Evaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder

import qrp
from support import DATA, RESOURCES, assert_same_table

#: Java's methods that Python has under another name, or as a keyword.
RENAMED = {"coefficientTable": "coefficients", "rearrangedCurve": "curve"}
#: What Spark requires of a Java stage, and PySpark's stages do not have.
JAVA_ONLY = {"held", "transformSchema"}


@pytest.fixture(scope="module")
def households(spark):
    return spark.read.csv(str(DATA / "engel.csv"), "income double, foodexp double", header=True)


def stages(spark, command):
    java = spark._jvm.dev.qrp.ml
    folder = str(command.fit / "model")
    groups = str(RESOURCES / "models/format-4/groups/model")
    return [
        (java.QuantileRegression(), qrp.QuantileRegression()),
        (java.GroupedQuantileRegression(), qrp.GroupedQuantileRegression()),
        (java.GroupedQuantileRegressionModel.load(groups), qrp.GroupedQuantileRegressionModel()),
        (java.QuantileRegressionEvaluator(), qrp.QuantileRegressionEvaluator()),
        (java.QuantileRegressionModel.load(folder), qrp.QuantileRegressionModel()),
    ]


def test_each_java_parameter_has_a_python_twin(spark, command):
    for java, python in stages(spark, command):
        twins = {param.name: param for param in python.params}
        assert {param.name() for param in java.params()} == twins.keys()
        for param in java.params()[:] if not isinstance(python, Model) else []:
            name, default = param.name(), java.getOrDefault(param)
            title = name[0].upper() + name[1:]
            assert twins[name].doc == param.doc()
            assert twins[name].typeConverter(default) == getattr(python, f"get{title}")()
            named = (
                qrp.QuantileRegression
                if hasattr(qrp.QuantileRegression, name) and isinstance(python, Estimator)
                else type(python)
            )
            assert name in inspect.signature(named).parameters
            value = twins[name].typeConverter(default)
            for stage in (
                type(python)(**{name: value}),
                getattr(python.copy(), f"set{title}")(value),
            ):
                assert stage._spec()["given"] == {name: value}


def test_each_java_method_has_a_python_twin(spark, command):
    for java, python in stages(spark, command):
        names = {
            method.getName()
            for method in java.getClass().getMethods()
            if method.getDeclaringClass().getName().startswith("dev.qrp.")
        }
        assert "copy" in names
        assert [n for n in names - JAVA_ONLY if not hasattr(python, RENAMED.get(n, n))] == []


def test_the_classes_are_pysparks_kinds(model):
    assert isinstance(qrp.QuantileRegression(), Estimator)
    assert isinstance(model, Model)
    assert isinstance(qrp.QuantileRegressionEvaluator(), Evaluator)
    with pytest.raises(TypeError, match="unexpected keyword argument 'tau'"):
        qrp.QuantileRegression().setParams(tau=0.5)
    with pytest.raises(TypeError, match='param "draws"'):
        qrp.QuantileRegression(draws="many")


def test_a_models_parameters_change_its_answers_and_not_its_copies(model):
    def width(fit):
        table = fit.coefficients()
        return table.upper - table.lower

    assert (width(model.copy().setConfidenceLevel(0.5)) < width(model) / 2).all()


def test_a_pipeline_passes_between_python_and_java(spark, households, tmp_path):
    java = spark._jvm.org.apache.spark.ml
    estimator = qrp.QuantileRegression(
        labelCol="foodexp", quantileProbabilities=[0.1, 0.5], standardErrors="ker", seed=2**40
    )
    assembler = VectorAssembler(inputCols=["income"], outputCol="features")
    Pipeline(stages=[assembler, estimator]).save(str(tmp_path / "stages"))
    java.Pipeline.load(str(tmp_path / "stages")).fit(households._jdf).save(str(tmp_path / "java"))

    fitted = PipelineModel.load(str(tmp_path / "java"))
    model = fitted.stages[1]
    assert (type(model), model.uid) == (qrp.QuantileRegressionModel, estimator.uid)
    assert model.getSeed() == 2**40
    assert model.terms() == ["(Intercept)", "income"]
    expected = pd.read_csv(RESOURCES / "reference" / "engel.csv").query("tau == 0.5").estimate
    scored = fitted.transform(households).first()
    assert scored.prediction == pytest.approx(expected @ np.array([1, scored.income]))

    model.setPredictionCol("median")
    fitted.save(str(tmp_path / "python"))
    again = java.PipelineModel.load(str(tmp_path / "python")).transform(households._jdf)
    assert again.first().getAs("median") == scored.prediction


def test_cross_validation_chooses_the_better_formula_and_saves(households, tmp_path):
    estimator = qrp.QuantileRegression(standardErrors="none")
    grid = (
        ParamGridBuilder()
        .addGrid(estimator.formula, ["foodexp ~ 1", "foodexp ~ ."])
        .addGrid(estimator.quantileProbabilities, [[0.25, 0.75]])
        .build()
    )
    validated = CrossValidator(
        estimator=estimator,
        estimatorParamMaps=grid,
        evaluator=qrp.QuantileRegressionEvaluator(metricName="pseudoR1"),
        numFolds=2,
        parallelism=2,
        collectSubModels=True,
        seed=1,
    ).fit(households)
    assert validated.avgMetrics[1] > 0.4 > 0 >= validated.avgMetrics[0]
    assert validated.bestModel.getFormula() == "foodexp ~ ."
    # The validator's own random column is no predictor.
    assert validated.subModels[0][1].terms() == ["(Intercept)", "income"]

    validated.write().option("persistSubModels", "false").save(str(tmp_path / "validated"))
    loaded = CrossValidatorModel.load(str(tmp_path / "validated"))
    assert_same_table(loaded.bestModel.coefficients(), validated.bestModel.coefficients())
    assert loaded.getEvaluator().getMetricName() == "pseudoR1"
    last = {param.name: list(value) for param, value in loaded.getEstimatorParamMaps()[1].items()}
    assert last["quantileProbabilities"] == [0.25, 0.75]


def test_the_command_and_python_read_each_others_models(command, wage_model):
    wage_model.save(command.folder / "python")
    assert_same_table(command.answer("curve", "{folder}/python"), wage_model.curve())
    loaded = qrp.QuantileRegressionModel.load(command.fit)
    assert_same_table(loaded.coefficients(), pd.read_csv(command.fit / "coefficients.csv"))
    assert (loaded.getDraws(), loaded.getSeed()) == (500, 7)
    with pytest.raises(OSError, match="already exists"):
        wage_model.save(command.folder / "python")


@pytest.mark.parametrize("name", ["series", "clustered", "minus-id", "projection", "pipeline"])
def test_release_1s_models_give_what_they_gave(name, spark):
    folder = RESOURCES / "models" / "format-1" / name
    men = pd.read_csv(DATA / "cps1988.csv", nrows=3)
    points = men.assign(y=men.wage, x=men.education, id=men.experience)
    if name == "pipeline":
        model = PipelineModel.load(str(folder / "fitted")).stages[1]
        points["features"] = list(men[["education", "experience"]].to_numpy())
        assert Pipeline.load(str(folder / "stages")).getStages()[1].getLabelCol() == "wage"
    else:
        model = qrp.QuantileRegressionModel.load(folder / "model")
    saved = pd.read_csv(folder / "curve.csv")
    assert_same_table(model.curve(points).iloc[:, : saved.shape[1]], saved)


def test_a_stream_is_scored(spark, model, tmp_path):
    (tmp_path / "a.json").write_text('{"income": 500}\n')
    scored = model.transform(spark.readStream.schema("income int").json(str(tmp_path)))
    query = scored.writeStream.format("memory").queryName("scored").trigger(availableNow=True)
    query.start().awaitTermination()
    expected = model.curve({"income": 500}).estimate[9]
    assert spark.table("scored").first().prediction == pytest.approx(expected)
