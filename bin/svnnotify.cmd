@node "%~dp0svnnotify.js" %*
