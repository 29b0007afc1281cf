"""Nameplate data: components, their fields, units and messages. Imports nothing else of puxl."""
