"""The five layers lie at the top of the repository. The links beside this file give them their one name."""
