#!/usr/bin/perl
# SPDX-License-Identifier: GPL-2.0
# Copyright (C) 2026 The chtable authors
#
# mutate.pl FILE OLD NEW [OLD NEW]...: replace each OLD, which must occur exactly
# once. A space in OLD stands for any white space and comments.

use strict;
use warnings;

my ($file, @edits) = @ARGV;
die "usage: mutate.pl FILE OLD NEW [OLD NEW]...\n" if !@edits || @edits % 2;

open(my $in, '<', $file) or die "$file: $!\n";
my $text = do { local $/; <$in> };

while (my ($old, $new) = splice(@edits, 0, 2)) {
	my $pattern = join('(?:\s|(?>/\*.*?\*/))+', map(quotemeta, split(' ', $old)));
	my $matches = $text =~ s/$pattern/$new/gs || 0;

	die "error: '$old' occurs $matches times in $file\n" if $matches != 1;
}

open(my $out, '>', $file) or die "$file: $!\n";
print $out $text;
close($out) or die "$file: $!\n";
