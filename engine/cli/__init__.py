"""The `waitfront` command, one module per subcommand."""
