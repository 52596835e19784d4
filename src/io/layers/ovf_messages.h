/* The code that protoc-c makes from ovf.proto, which is not ours to lint. */
#pragma once
#pragma GCC system_header

#include "io/layers/ovf.pb-c.h"
