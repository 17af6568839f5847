"""The scripts that regenerate results/, and the tables and pictures in docs/."""
