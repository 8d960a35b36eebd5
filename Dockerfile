# A Spark image with qrp, for Kubernetes. Run mvn package first. It has not been built or run: see docs/clusters.md.
ARG SPARK_IMAGE=spark:4.0.1-scala2.13-java17-ubuntu
FROM ${SPARK_IMAGE}

COPY spark-app-module/target/qrp-app.jar /opt/qrp/qrp-app.jar
