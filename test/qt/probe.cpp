// Asks real Qt what probe.test.ts asks qmeta, and calls a qmeta server with QDataStream alone.
#include <QCoreApplication>
#include <QJsonArray>
#include <QJsonDocument>
#include <QMetaProperty>
#include <QTcpSocket>
#include <QVersionNumber>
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

static void useWireFormat(QDataStream &stream)
{
    stream.setVersion(QDataStream::Qt_6_0);
    stream.setByteOrder(QDataStream::LittleEndian);
}

// A frame is its length and then its bytes, which is how QDataStream writes a QByteArray.
template <typename... Fields> static void sendFrame(QDataStream &wire, quint8 kind, const Fields &...fields)
{
    QByteArray frame;
    QDataStream stream(&frame, QIODevice::WriteOnly);
    useWireFormat(stream);
    ((stream << kind) << ... << fields);
    wire << frame;
}

template <typename... Fields> static void receiveFrame(QDataStream &wire, quint8 expected, Fields &...fields)
{
    QByteArray frame;
    while (wire.startTransaction(), wire >> frame, !wire.commitTransaction())
        if (!wire.device()->waitForReadyRead(10000))
            qFatal("no frame arrived");
    QDataStream stream(frame);
    useWireFormat(stream);
    quint8 kind = 0;
    ((stream >> kind) >> ... >> fields);
    if (kind != expected || stream.status() != QDataStream::Ok || !stream.atEnd())
        qFatal("unexpected frame %s", frame.toHex().constData());
}

static QJsonArray callServer(quint16 port)
{
    QTcpSocket socket;
    socket.connectToHost("127.0.0.1", port);
    QDataStream wire(&socket);
    useWireFormat(wire);
    quint32 magic = 0x41544d51, protocol = 1, id = 0;
    QString service, slot;
    QVersionNumber version;
    QVariantMap peerInfo;
    QVariantList args;
    QVariant result;
    sendFrame(wire, 1, magic, protocol, QString("api"), QVersionNumber(2, 0, 0), QVariantMap{{"name", "qt"}});
    receiveFrame(wire, 2, magic, protocol, service, version, peerInfo);
    receiveFrame(wire, 5, id, slot, args);
    sendFrame(wire, 6, id, QVariant(args.at(0).toInt() * 2));
    sendFrame(wire, 5, quint32(1), QString("describe"),
              QVariantList{42.0, QByteArray("bytes"), QVariant::fromValue(QList<int>{1, 2})});
    receiveFrame(wire, 6, id, result);
    return {version.toString(), peerInfo["vendor"].toString(), slot, result.typeName(), result.toJsonValue()};
}

int main(int argc, char **argv)
{
    QCoreApplication app(argc, argv);
    const QString mode = argv[1];
    const QJsonArray answer = mode == "meta" ? QJsonArray{describe(Battery::staticMetaObject), describe(Charger::staticMetaObject)}
            : mode == "order" ? orderOfEvents() : callServer(mode.toUShort());
    std::puts(QJsonDocument(answer).toJson().constData());
}

#include "probe.moc"
