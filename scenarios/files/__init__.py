"""Users' files: documents, tables and plug-ins."""
