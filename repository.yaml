# Makes this an app repository for Home Assistant OS. The app is in bridge/.
name: charpanel
