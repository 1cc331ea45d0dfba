"""The rules on surveys, kills and fits that methods share."""
