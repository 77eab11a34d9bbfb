// Asks real Qt what probe.test.ts asks qmeta.
#include <QCoreApplication>
#include <QJsonArray>
#include <QJsonDocument>
#include <QMetaProperty>
#include <cstdio>

class Battery : public QObject {
    Q_OBJECT
    Q_PROPERTY(int level MEMBER level NOTIFY levelChanged)
    Q_PROPERTY(bool low READ low NOTIFY lowChanged)
public:
    int level = 80;
    bool low() const { return level < 15; }
signals:
    void failed(const QString &);
    void levelChanged(int level);
    void lowChanged(bool low);
public slots:
    int drain(int) { return 0; }
};

class Charger : public Battery {
    Q_OBJECT
    Q_CLASSINFO("vendor", "acme")
    Q_PROPERTY(QStringList tags MEMBER tags NOTIFY tagsChanged)
public:
    QStringList tags;
signals:
    void tagsChanged(const QStringList &tags);
protected slots:
    double charge(qint64 ms, const QByteArray &token) { return ms + token.size(); }
public slots:
    int drain(int) { return 0; }
};

static QJsonArray describe(const QMetaObject &meta)
{
    QJsonArray rows{meta.className(), meta.propertyOffset(), meta.classInfoCount(), meta.indexOfSignal("destroyed()"),
                    meta.indexOfSignal("objectNameChanged(QString)"), meta.indexOfSlot("drain(int)") - meta.methodOffset()};
    for (int i = meta.methodOffset(); i < meta.methodCount(); ++i) {
        const QMetaMethod m = meta.method(i);
        rows << QJsonArray{m.methodSignature().constData(), m.typeName(), m.returnType(), m.parameterType(0), m.methodType(),
                           m.access(), m.parameterNames().join(',').constData()};
    }
    for (int i = meta.propertyOffset(); i < meta.propertyCount(); ++i) {
        const QMetaProperty p = meta.property(i);
        rows << QJsonArray{p.name(), p.typeId(), p.isWritable(), p.notifySignalIndex() - meta.methodOffset()};
    }
    return rows;
}

static QJsonArray orderOfEvents()
{
    QJsonArray log;
    auto note = [&](const char *text) { return [&log, text] { log << text; }; };
    auto *owner = new Battery, *child = new Battery, *grandchild = new Battery, *sibling = new Battery, *receiver = new Battery;
    child->setParent(owner);
    grandchild->setParent(child);
    sibling->setParent(owner);
    QObject::connect(owner, &QObject::destroyed, note("owner"));
    QObject::connect(sibling, &QObject::destroyed, note("sibling"));
    QObject::connect(grandchild, &QObject::destroyed, note("grandchild"));
    QObject::connect(child, &QObject::destroyed, note("child"));

    QMetaObject::Connection second;
    QObject::connect(owner, &Battery::failed, owner, [&] {
        log << "first";
        QObject::disconnect(second);
        delete receiver;
        QObject::connect(owner, &Battery::failed, note("late"));
    }, Qt::SingleShotConnection);
    second = QObject::connect(owner, &Battery::failed, note("second"));
    QObject::connect(owner, &Battery::failed, receiver, note("receiver"));
    QObject::connect(owner, &Battery::failed, child, note("queued for the child"), Qt::QueuedConnection);
    QObject::connect(owner, &Battery::failed, qApp, note("queued"), Qt::QueuedConnection);
    QObject::connect(owner, &Battery::failed, note("last"));
    emit owner->failed("");
    emit owner->failed("");
    owner->blockSignals(true);
    emit owner->failed("");
    delete owner;
    QCoreApplication::processEvents();
    return log;
}

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    const QString mode = argv[1];
    const QJsonArray answer = mode == "meta" ? QJsonArray{describe(Battery::staticMetaObject), describe(Charger::staticMetaObject)}
            : orderOfEvents();
    std::puts(QJsonDocument(answer).toJson().constData());
}

#include "probe.moc"
