#!/bin/sh
# Takes a picture of GTKWave with a layout open: screenshot.sh LAYOUT PICTURE.png
# Needs gtkwave, xvfb-run and ImageMagick.
set -eu
# The inner shell expands its own arguments.
# shellcheck disable=SC2016
xvfb-run -a -s '-screen 0 1400x1000x24' sh -c '
    gtkwave --rcvar "splash_disable on" "$1" &
    sleep 6
    import -window root -crop 1396x900+4+98 +repage -strip "$2"
    kill $!' sh "$1" "$2"
