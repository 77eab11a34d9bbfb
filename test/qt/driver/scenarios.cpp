#include "scenarios.h"

#include "target.h"

#include <QEventLoop>
#include <QPointer>

namespace {

using Worker = QSimulatorConnectionWorker;

QVariant outcome(const QSimulatorReply &reply)
{
    return reply.waitForFinished().isError() ? describe(reply.error()) : reply.value();
}

/** Is called until the connection or the worker ends. */
QVariant serve(QPointer<Worker> worker, const QVariantMap &options)
{
    QVariantList log;
    QEventLoop loop;
    for (const QString &name : options.value("receivers", QStringList{"only"}).toStringList()) {
        auto *target = new Target(name, worker, log);
        target->setParent(&loop);
        worker->addReceiver(target);
    }
    QVariantList pending;
    if (options.contains("pending")) {
        worker->call(options["pending"].toString()).then(&loop, [&](const auto &reply) { pending << outcome(reply); });
    }
    QObject::connect(worker, &Worker::disconnected, &loop, &QEventLoop::quit);
    QObject::connect(worker, &Worker::destroyed, &loop, &QEventLoop::quit, Qt::QueuedConnection);
    loop.exec();
    if (!worker)
        return QVariantMap{{"log", log}, {"pending", pending}};
    return QVariantMap{{"log", log},
                       {"pending", pending},
                       {"reason", describe(worker->closeReason())},
                       {"later", outcome(worker->call("echo", 1))}};
}

/** Makes all the calls, each a name and its arguments, before it waits for any. */
QVariant calls(Worker *worker, const QVariantMap &options)
{
    std::vector<QSimulatorReply> replies;
    for (const QVariant &call : options["calls"].toList())
        replies.push_back(worker->callWithArguments(call.toList().at(0).toString(), call.toList().mid(1)));
    QVariantList outcomes;
    for (const QSimulatorReply &reply : replies)
        outcomes << outcome(reply);
    return outcomes;
}

QVariant greeting(Worker *worker, const QVariantMap &)
{
    return QVariantList{worker->version().toString(), worker->peerInfo()};
}

QVariant structs(Worker *worker, const QVariantMap &)
{
    const auto one = worker->call("grow", Sample{"a", {7}}).waitForFinished().value<Sample>();
    const auto many = worker->call("echo", QList<Sample>{one, one}).waitForFinished().value();
    return QVariantList{one.name, one.values.value(0), one.values.value(1), many.toList().size()};
}

QVariant unknownTypes(Worker *worker, const QVariantMap &)
{
    return QVariantList{outcome(worker->call("echo", OnlyInQt{1})),
                        outcome(worker->call("echo", QVariantList{QVariant::fromValue(Unstreamable())})),
                        outcome(worker->call("stranger")), outcome(worker->call("echo", "still here"))};
}

QVariant large(Worker *worker, const QVariantMap &options)
{
    QByteArray bytes(options["size"].toInt(), Qt::Uninitialized);
    for (qsizetype i = 0; i < bytes.size(); ++i)
        bytes[i] = char(i % 251);
    QVariantList outcomes;
    for (const auto &reply : {worker->call("echo", bytes), worker->call("echo", bytes)})
        outcomes << (reply.waitForFinished().isError() ? describe(reply.error()) : reply.value() == bytes);
    return outcomes << outcome(worker->call("echo", "still here"));
}

QVariant sends(Worker *worker, const QVariantMap &options)
{
    QVariantList failures;
    QObject context;
    QObject::connect(worker, &Worker::sendFailed, &context, [&](const auto &error) { failures << error.code(); });
    for (int i = 0; i < options["count"].toInt(); ++i)
        worker->send(options["slot"].toString(), i);
    worker->flush().waitForFinished();
    return failures;
}

QVariant giveUp(Worker *worker, const QVariantMap &)
{
    const auto running = worker->call("hang");
    const auto held = worker->call("note", "never sent").setTimeout(20);
    QVariantList outcomes{outcome(held)};
    running.cancel();
    return outcomes << outcome(running) << outcome(worker->call("echo", "still here"));
}

QVariant subscribe(Worker *worker, const QVariantMap &)
{
    QVariantList log;
    Target target("only", worker, log);
    worker->addReceiver(&target);
    worker->call("subscribe", QString("battery.level"), QByteArray("note")).waitForFinished();
    return log;
}

/** Leaves the worker to the application, and never runs an event loop. */
QVariant callAndExit(Worker *worker, const QVariantMap &)
{
    worker->call("note", QVariant("last words"));
    return true;
}

} // namespace

QVariant describe(const QSimulatorError &error)
{
    return QVariantMap{{"code", error.code()}, {"message", error.message()}};
}

QVariant play(const QString &scenario, Worker *worker, const QVariantMap &options)
{
    const std::map<QString, std::function<QVariant(Worker *, const QVariantMap &)>> scenarios{
            {"serve", serve},         {"calls", calls},
            {"greeting", greeting},   {"structs", structs},
            {"large", large},         {"unknownTypes", unknownTypes},
            {"sends", sends},         {"giveUp", giveUp},
            {"subscribe", subscribe}, {"callAndExit", callAndExit},
    };
    return scenarios.at(scenario)(worker, options);
}
