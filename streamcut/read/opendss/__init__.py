"""OpenDSS models: a script is run by the engine, whose circuit is then read."""
