/* Includes the code that protoc-c generates from ovf.proto as a system header, so that it is not linted. */
#pragma once
#pragma GCC system_header

#include "io/layers/ovf.pb-c.h"
