"""Times are stored in UTC with no zone, which both databases return unchanged."""

from datetime import UTC, datetime


def to_store(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None)


def from_store(moment: datetime) -> datetime:
    return moment.replace(tzinfo=UTC)
