"""From a reading into a term. No other part of the importer touches the database."""
