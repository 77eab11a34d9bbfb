// What the tests call in the driver.
#pragma once

#include <QThread>
#include <qsimulatorconnection.h>
#include <stdexcept>

struct Sample
{
    QString name;
    QList<int> values;
};

inline QDataStream &operator<<(QDataStream &stream, const Sample &sample)
{
    return stream << sample.name << sample.values;
}

inline QDataStream &operator>>(QDataStream &stream, Sample &sample)
{
    return stream >> sample.name >> sample.values;
}

Q_DECLARE_METATYPE(Sample)

/** qmeta has no type of this name. */
struct OnlyInQt
{
    int value = 0;
};

inline QDataStream &operator<<(QDataStream &stream, const OnlyInQt &only)
{
    return stream << only.value;
}

inline QDataStream &operator>>(QDataStream &stream, OnlyInQt &only)
{
    return stream >> only.value;
}

struct Unstreamable
{
};

class Target : public QObject
{
    Q_OBJECT

public:
    Target(const QString &name, QSimulatorConnectionWorker *worker, QVariantList &log)
        : m_name(name), m_worker(worker), m_log(log)
    {
    }

    Q_INVOKABLE void invokable() {}

public slots:
    QString who()
    {
        m_log << m_name;
        return m_name;
    }
    void note(const QVariant &value) { m_log << value; }
    QVariant echo(const QVariant &value) { return value; }
    QByteArray bytes(int size) { return QByteArray(size, 'q'); }
    void block(int milliseconds) { QThread::msleep(milliseconds); }
    QVariant askBack(int value) { return m_worker->call("echo", value).waitForFinished().value(); }

    Sample grow(Sample sample)
    {
        sample.values << int(sample.values.size());
        return sample;
    }
    QList<Sample> reversed(const QList<Sample> &samples) { return {samples.rbegin(), samples.rend()}; }

    QString pick() { return "none"; }
    QString pick(const QString &) { return "QString"; }
    QString pick(double) { return "double"; }
    QString pick(int) { return "int"; }
    QString pick(int, int, int = 0) { return "several"; }
    QString widen(const QString &) { return "QString"; }
    QString widen(qlonglong) { return "qlonglong"; }

    int asInt(int value) { return value; }
    uint asUInt(uint value) { return value; }
    float asFloat(float value) { return value; }
    bool asBool(bool value) { return value; }
    QString asString(const QString &value) { return value; }
    QStringList asStrings(const QStringList &value) { return value; }
    QList<int> asInts(const QList<int> &value) { return value; }
    QVariantList asList(const QVariantList &value) { return value; }
    QVariantMap asMap(const QVariantMap &value) { return value; }

    void refuse() { throw QSimulatorError("REFUSED", "Not today."); }
    void stumble() { throw std::runtime_error("Oops."); }
    Unstreamable unstreamable() { return {}; }

    QString deleteReceivers()
    {
        const QString name = who();
        qDeleteAll(parent()->findChildren<Target *>());
        return name;
    }
    void deleteWorker()
    {
        who();
        delete m_worker;
    }

signals:
    void announced();

protected slots:
    void guarded() {}

private slots:
    void hidden() {}

private:
    const QString m_name;
    QSimulatorConnectionWorker *m_worker;
    QVariantList &m_log;
};
