"""The scripts that regenerate results/ and the tables in docs/."""
