@echo off
if not exist "%~dp0python\python.exe" (
    echo Unzip first: right-click the zip file and choose Extract All. Then run Install from there.
    pause
    exit /b 2
)
"%~dp0python\python.exe" -m xlcredit.addin.bundle.setup install %*
set outcome=%errorlevel%
pause
exit /b %outcome%
