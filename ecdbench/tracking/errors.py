"""The one way in which tracking fails."""


class TrackingError(Exception):
    """MLflow cannot be brought up to date. No record is harmed, and a later sync catches up."""
