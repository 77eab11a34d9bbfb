#pragma once

#include <qsimulatorconnection.h>

QVariant describe(const QSimulatorError &error);

/** Plays the scenario of that name on an open connection, and returns what it saw. */
QVariant play(const QString &scenario, QSimulatorConnectionWorker *worker, const QVariantMap &options);
