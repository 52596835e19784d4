/* The names by which the desktop and GIO know the application. */
#pragma once

#define APPLICATION_ID "io.github.espalier.Espalier"
#define RESOURCE_FOLDER "/io/github/espalier/Espalier/"
