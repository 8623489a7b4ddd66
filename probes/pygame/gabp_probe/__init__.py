"""The probe for pygame. probes/README.md says what it is asked."""
