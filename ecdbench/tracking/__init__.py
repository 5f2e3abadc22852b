"""MLflow as a view of a store's records. docs/reference/mlflow.md describes what it holds.

Importing MLflow takes seconds, so every module here imports it only when it has something to log.
"""
