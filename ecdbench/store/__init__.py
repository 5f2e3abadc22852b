"""The record of each run, and the folder that keeps them. MLflow and the report are views of these."""
