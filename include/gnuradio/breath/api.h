#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_breath_EXPORTS
#define BREATH_API __GR_ATTR_EXPORT
#else
#define BREATH_API __GR_ATTR_IMPORT
#endif
