#!/bin/busybox sh
# The guest's only service: runs each line from the console, and answers with its exit code and its output.
/bin/busybox --install -s /bin
export PATH=/bin:/usr/bin HOME=/tmp
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
stty -echo
cd /tmp
echo "answer: ready"
while read -r command; do
  sh -c "$command" </dev/null >/stdout 2>/stderr
  echo "answer: $? $(gzip </stdout | base64 -w 0) $(gzip </stderr | base64 -w 0)"
done
