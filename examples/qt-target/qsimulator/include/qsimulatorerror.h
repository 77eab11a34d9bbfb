#pragma once

#include <QByteArray>
#include <QMetaType>
#include <QString>
#include <exception>

/**
 * Why a call failed or a connection ended. The code is stable; the message is for people.
 * A slot throws one to fail the call with that code. The library itself throws nothing at its user.
 */
class QSimulatorError : public std::exception
{
public:
    QSimulatorError() = default;
    QSimulatorError(const QString &code, const QString &message)
        : m_code(code), m_message(message), m_text((code + ": " + message).toUtf8())
    {
    }

    QString code() const { return m_code; }
    QString message() const { return m_message; }

    /** "CODE: message", or nothing if there is no error. */
    QString toString() const { return QString::fromUtf8(m_text); }
    const char *what() const noexcept override { return m_text.constData(); }

private:
    QString m_code;
    QString m_message;
    QByteArray m_text;
};

Q_DECLARE_METATYPE(QSimulatorError)
