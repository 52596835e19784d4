#pragma once

#define APPLICATION_ID "io.github.espalier.Espalier"
#define RESOURCE_FOLDER "/io/github/espalier/Espalier/"
