// The objects of ../backend.ts, in real Qt. It builds with Qt 5.15 and 6. Usage: host port
#include "serve.h"

#include <QCoreApplication>
#include <QDateTime>
#include <QThread>

class Part : public QObject
{
    Q_OBJECT
    Q_PROPERTY(QString name MEMBER m_name NOTIFY nameChanged)
    Q_PROPERTY(QObject *next MEMBER m_next NOTIFY nextChanged)

public:
    Part(const QString &name, QObject *parent) : QObject(parent), m_name(name) {}
    QString m_name;
    QObject *m_next = nullptr;

public slots:
    QString shout() { return m_name.toUpper(); }

signals:
    void nameChanged(const QString &name);
    void nextChanged(QObject *next);
};

class Backend : public QObject
{
    Q_OBJECT
    Q_PROPERTY(int level MEMBER m_level WRITE setLevel NOTIFY levelChanged)
    Q_PROPERTY(QString serial READ serial CONSTANT)
    Q_PROPERTY(Mode mode MEMBER m_mode NOTIFY modeChanged)
    Q_PROPERTY(QStringList tags MEMBER m_tags NOTIFY tagsChanged)
    Q_PROPERTY(QObject *part MEMBER m_part NOTIFY partChanged)

public:
    enum Mode { Eco, Boost };
    Q_ENUM(Mode)

    Backend() { m_part = new Part("first", this); }
    QString serial() const { return "A1"; }
    void setLevel(int level)
    {
        if (qMin(level, 100) != m_level)
            emit levelChanged(m_level = qMin(level, 100));
    }

public slots:
    int drain(int by)
    {
        setLevel(m_level - by);
        return m_level;
    }
    QString kind(int) { return "int"; }
    QString kind(double) { return "double"; }
    QString kind(const QString &) { return "text"; }
    QString kind(const QVariantList &) { return "list"; }
    QString kind(const QVariantMap &) { return "map"; }
    int sum(int a, int b = 10) { return a + b; }
    QVariant echo(const QVariant &value) { return value; }
    QVariantList samples() { return {QDateTime::fromMSecsSinceEpoch(1500, Qt::UTC), QByteArray("bytes"), qlonglong(1) << 40, qInf()}; }
    void fail(const QString &reason)
    {
        emit failed(reason, 7);
        emit pinged();
    }
    QObject *make(const QString &name) { return new Part(name, nullptr); }
    QObject *ring()
    {
        auto *a = new Part("a", this), *b = new Part("b", this);
        a->m_next = b;
        b->m_next = a;
        return a;
    }
    QObject *self() { return this; }
    QString nameOf(QObject *part) { return part->property("name").toString(); }
    void offer() { emit offered(new Part("offered", this)); }
    void replacePart() { emit partChanged(m_part = new Part("second", this)); }

signals:
    void levelChanged(int level);
    void modeChanged(Mode mode);
    void tagsChanged(const QStringList &tags);
    void partChanged(QObject *part);
    void failed(const QString &reason, int code);
    void pinged();
    void offered(QObject *part);

private:
    int m_level = 80;
    Mode m_mode = Eco;
    QStringList m_tags{"a"};
    QObject *m_part;
};

/** What C++ can declare and qmeta cannot. */
class Odd : public QObject
{
    Q_OBJECT
    Q_PROPERTY(int x MEMBER m_x NOTIFY moved)
    Q_PROPERTY(int y MEMBER m_y NOTIFY moved)
    Q_PROPERTY(int silent MEMBER m_silent)
    Q_PROPERTY(bool on MEMBER m_on NOTIFY tuned)
    Q_PROPERTY(float ratio MEMBER m_ratio NOTIFY tuned)
    Q_PROPERTY(QVariantMap spot MEMBER m_spot NOTIFY tuned)

public:
    enum Mode { Off, On };
    Q_ENUM(Mode)

public slots:
    int modeOf(Mode mode) { return mode; }
    int sizeOf(const QByteArray &bytes) { return bytes.size(); }
    qlonglong half(qlonglong number) { return number / 2; }
    void many(int) {}
    void many(const QString &) {}
    void many(bool) {}
    void many(const QStringList &) {}
    void many(int, int) {}
    void move(int x, int y)
    {
        m_x = x;
        m_y = y;
        emit moved();
    }
    void ringBoth()
    {
        emit rang(1);
        emit rang(QString("two"));
    }
    void then() {}
    void block(int milliseconds) { QThread::msleep(milliseconds); }
    int listeners() { return receivers(SIGNAL(rang(int))); }

signals:
    void moved();
    void tuned();
    void rang(int);
    void rang(const QString &);

private:
    int m_x = 0, m_y = 0, m_silent = 0;
    bool m_on = true;
    float m_ratio = 0.1f;
    QVariantMap m_spot{{"x", 1}};
};

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext &, const QString &) {});
    Backend backend;
    Odd odd;
    QWebChannel channel;
    channel.registerObjects({{"backend", &backend}, {"odd", &odd}});
    return serve(&channel, app.arguments().at(1).toUShort()) ? app.exec() : 1;
}

#include "main.moc"
