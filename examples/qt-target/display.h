#pragma once

#include "reading.h"

#include <QObject>
#include <cstdio>

/** The slots that the server calls. */
class Display : public QObject
{
    Q_OBJECT

public slots:
    void show(const QString &text) { std::puts(qPrintable(text)); }

    bool confirm(const Reading &reading)
    {
        show(QString("Is it really %1 C in the %2? Yes").arg(reading.celsius).arg(reading.room));
        return true;
    }
};
