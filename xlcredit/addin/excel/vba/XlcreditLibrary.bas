' The two outside routines that start Python on Windows. The build fills in xlwings' version.
Option Explicit
Option Private Module

#If Mac Then
#ElseIf Win64 Then
    Public Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-@XLWINGS@.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
    Public Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr
#Else
    Public Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-@XLWINGS@.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
    Public Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr
#End If
